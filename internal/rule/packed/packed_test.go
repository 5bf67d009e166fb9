package packed_test

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/packed"
)

type inner struct {
	yes  bool
	at   time.Time
	next *inner
}

type sample struct {
	Text  string
	count int
	Raw   []byte
	inner
	list []inner
	Tags []string
}

func TestAListGivesBackWhatItWasGiven(t *testing.T) {
	day := time.Date(1969, time.July, 20, 0, 0, 0, 7, time.UTC)
	want := []sample{
		{}, {Text: "\xff\x00", count: -1 << 40, Raw: []byte{0, 200}}, {Tags: []string{}}, {Tags: []string{"", strings.Repeat("long", 1<<20)}},
		{inner: inner{true, day, &inner{next: &inner{}}}, list: []inner{{}, {at: day.In(time.FixedZone("", -3600))}}},
	}
	for i := range 40_000 { // more than become words
		want = append(want, sample{Text: fmt.Sprint("text ", i), Tags: []string{"common"}})
	}
	list := packed.NewList[sample](new(packed.Arena))
	for _, value := range want {
		list.Append(value)
	}
	for i, got := range slices.Collect(packed.Values(list)) {
		if !reflect.DeepEqual(got, want[i]) {
			t.Fatalf("value %d is %.200v, want %.200v", i, got, want[i])
		}
	}
}

func TestAListAndASliceChangeAlike(t *testing.T) {
	for _, table := range []packed.Table[string]{packed.NewList[string](new(packed.Arena)), packed.Of[string](nil)} {
		for _, text := range []string{"a", "b", "c", "d"} {
			table.Append(text)
		}
		table.Set(1, "")
		table.Delete(func(i int) bool { return i%2 == 0 })
		if got := slices.Collect(packed.Values(table)); !slices.Equal(got, []string{"", "d"}) {
			t.Errorf("a %T has %q", table, got)
		}
	}
}

type fullStore struct{ packed.Arena }

func (*fullStore) Put([]byte) (packed.Place, error) { return packed.Place{}, errors.ErrUnsupported }

func TestAListRemembersThatItsStoreFailed(t *testing.T) {
	list := packed.NewList[string](new(fullStore))
	list.Append("lost")
	if list.Append(""); list.At(0) != "" || list.Err() == nil {
		t.Error("the failure went unnoticed")
	}
}

func TestATypeThatCannotBePackedIsRefusedAtOnce(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("a map would be lost")
		}
	}()
	packed.NewList[struct{ Inside []*map[string]int }](new(packed.Arena))
}

func TestAnIndexFindsPositionsInOrder(t *testing.T) {
	var index packed.Index
	for i, key := range slices.Backward([]string{"a", "b", "a", "c", "a"}) {
		index.Add(key, i)
	}
	if got := fmt.Sprint(slices.Collect(index.Find("a")), slices.Collect(index.Find("z")), slices.Collect(index.Repeats())); got != "[0 2 4] [] [[0 2 4]]" {
		t.Error(got)
	}
}
