package audit

import (
	"cmp"
	"encoding/gob"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/match"
)

func TestASorterOrdersByRankThenTextThenArrival(t *testing.T) {
	type item struct {
		Text    string
		Arrival int
	}
	s, err := newSorter(t.TempDir(), func(i item) string { return i.Text })
	if err != nil {
		t.Fatal(err)
	}
	defer s.close()
	var want, got []item
	for n := range 4 * heldAtOnce { // half have one rank
		i := item{[]string{"", "é", "operators", "operators"}[rand.N(4)] + fmt.Sprint(rand.N(500)), n}
		if want = append(want, i); s.add(i, rankOf(i.Text)) != nil {
			t.Fatal("cannot add")
		}
	}
	slices.SortStableFunc(want, func(a, b item) int { return cmp.Compare(a.Text, b.Text) })
	if err := s.each(func(i item) { got = append(got, i) }); err != nil || !slices.Equal(got, want) {
		t.Errorf("%d of %d items came back, in another order or with the error %v", len(got), len(want), err)
	}
}

func TestNoSpooledTypeHasAFieldThatGobWouldChange(t *testing.T) {
	var check func(path string, of reflect.Type)
	check = func(path string, of reflect.Type) {
		switch kind := of.Kind(); {
		case of.Implements(reflect.TypeFor[gob.GobEncoder]()):
		case kind == reflect.Interface, kind == reflect.Pointer && of.Elem().Kind() != reflect.Struct:
			t.Errorf("%s is a %s", path, of)
		case kind == reflect.Pointer, kind == reflect.Slice, kind == reflect.Map:
			check(path, of.Elem())
		case kind == reflect.Struct:
			for field := range of.Fields() {
				if check(path+"."+field.Name, field.Type); !field.IsExported() {
					t.Errorf("%s.%s is not exported", path, field.Name)
				}
			}
		}
	}
	check("", reflect.TypeFor[struct {
		Item    certify.Item // which has a user and a holder
		Person  certify.Person
		Part    leavePart // which has an entry
		Row     leaver.Row
		Leaver  match.Leaver
		Finding report.Finding
	}]())
}
