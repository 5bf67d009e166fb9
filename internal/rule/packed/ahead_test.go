package packed_test

import (
	"slices"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/packed"
)

func upTo(n int) []int {
	positions := make([]int, n)
	for i := range positions {
		positions[i] = i
	}
	return positions
}

func TestAheadYieldsAllInOrder(t *testing.T) {
	for _, n := range []int{0, 1, 256, 257, 5000} {
		got := []int{}
		for i, twice := range packed.Ahead(slices.Values(upTo(n)), func(i int) int { return 2 * i }) {
			if got = append(got, i); twice != 2*i {
				t.Fatalf("%d has the value %d", i, twice)
			}
		}
		if !slices.Equal(got, upTo(n)) {
			t.Errorf("of %d, it yields %v", n, got)
		}
	}
}

func TestAheadHasStoppedWhenTheLoopEnds(t *testing.T) {
	asked := 0 // which the race detector watches
	for range packed.Ahead(slices.Values(upTo(100_000)), func(int) int { asked++; return 0 }) {
		break
	}
	if asked == 100_000 {
		t.Error("it went on to the end")
	}
}

func TestAPanicAheadIsNotTakenForTheEnd(t *testing.T) {
	defer func() {
		if got := recover(); got != "broken" {
			t.Errorf("the loop ended with %v", got)
		}
	}()
	for i := range packed.Ahead(slices.Values(upTo(1)), func(int) int { panic("broken") }) {
		t.Errorf("it yields %d", i)
	}
}
