package packed

import "iter"

// aheadBy is how many values are handed over at a time. One by one, that would cost more than it gains.
const aheadBy = 256

type positioned[T any] struct {
	position int
	value    T
}

// Ahead yields each of the positions with its value. It calls at on another goroutine and some way
// ahead of the loop, so the two must share nothing that either changes. A panic in at reaches the loop.
func Ahead[T any](positions iter.Seq[int], at func(int) T) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		var panicked any
		batches, stop, ended := make(chan []positioned[T], 1), make(chan struct{}), make(chan struct{})
		go func() {
			defer close(ended)
			defer close(batches)
			defer func() { panicked = recover() }()
			fill(batches, stop, positions, at)
		}()
		defer func() {
			close(stop)
			<-ended
			if panicked != nil {
				panic(panicked)
			}
		}()
		for batch := range batches {
			for _, p := range batch {
				if !yield(p.position, p.value) {
					return
				}
			}
		}
	}
}

func fill[T any](batches chan<- []positioned[T], stop <-chan struct{}, positions iter.Seq[int], at func(int) T) {
	var batch []positioned[T]
	send := func() bool {
		select {
		case batches <- batch:
			batch = make([]positioned[T], 0, aheadBy)
			return true
		case <-stop:
			return false
		}
	}
	for i := range positions {
		if batch = append(batch, positioned[T]{i, at(i)}); len(batch) == aheadBy && !send() {
			return
		}
	}
	send()
}
