package packed_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/rule/packed"
)

func TestAheadYieldsAllInOrder(t *testing.T) {
	for _, n := range []int{0, 1, 256, 257, 5000} {
		next := 0
		for i, twice := range packed.Ahead(packed.UpTo(n), func(i int) int { return 2 * i }) {
			if i != next || twice != 2*i {
				t.Fatalf("in place %d comes %d, with the value %d", next, i, twice)
			}
			next++
		}
		if next != n {
			t.Errorf("of %d, it yields %d", n, next)
		}
	}
}

func TestAheadHasStoppedWhenTheLoopEnds(t *testing.T) {
	asked := 0 // which the race detector watches
	for range packed.Ahead(packed.UpTo(100_000), func(int) int { asked++; return 0 }) {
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
	for i := range packed.Ahead(packed.UpTo(1), func(int) int { panic("broken") }) {
		t.Errorf("it yields %d", i)
	}
}
