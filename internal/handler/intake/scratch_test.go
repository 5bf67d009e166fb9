package intake

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

type knownPeople []lifecycle.Record

func (knownPeople) Get(context.Context, string) (lifecycle.Record, error) {
	return lifecycle.Record{}, nil
}

func (k knownPeople) Scan(_ context.Context, v ledger.Visitor) error {
	for _, r := range slices.Backward(k) {
		_ = v.Record(r, time.Time{})
	}
	return nil
}

var readAt = time.Date(2026, time.March, 2, 9, 0, 0, 0, time.UTC)

// company has joiners, leavers, unusable rows, and a new domain for a third. Their decisions fill the spool's buffer several times.
func company() (Planner, []employee.Record) {
	var known knownPeople
	records, joined := make([]employee.Record, 3000), readAt.AddDate(-1, 0, 0)
	for i := range records {
		r := &records[i]
		*r = employee.Record{ID: fmt.Sprint(i), Email: fmt.Sprintf("p%d@corp.example", i), FirstName: "Pat", LastName: fmt.Sprint("Name", i), Line: i + 2, Status: employee.Active}
		onboard := event.Event{Type: event.Onboard, OccurredAt: joined, Person: event.Person{ID: r.ID, Email: r.Email, FirstName: r.FirstName, LastName: r.LastName}}
		if was, _ := (lifecycle.Record{ID: r.ID}).Merge(onboard, time.UTC, joined); i%4 > 0 {
			known = append(known, was.Created(helix.User{ID: r.ID, PrincipalID: r.Email, Email: r.Email, FirstName: r.FirstName, LastName: r.LastName}, joined))
		}
		switch r.Department = "IT"; {
		case i%3 == 0:
			r.Email = fmt.Sprintf("p%d@new.example", i)
		case i%7 == 0:
			r.End, r.Status = employee.On(time.Date(2026, time.February, 27, 0, 0, 0, 0, time.UTC)), employee.Terminated
		case i%11 == 0:
			r.Problem = "it is damaged"
		}
	}
	return Planner{ledger: known, zone: time.UTC, limits: employee.Limits{Removals: 25, Percent: 10}}, records
}

func TestDecisionsOnDiskAreThoseInMemory(t *testing.T) {
	planner, records := company()
	want, err := planner.Plan(t.Context(), lifecycle.Roster, readAt, records)
	if err != nil {
		t.Fatal(err)
	}
	got, discard, err := planner.PlanOnDisk(t.Context(), lifecycle.Roster, readAt, packed.Of(records))
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(slices.Collect(packed.Values(got)), want) || got.Err() != nil {
		t.Errorf("they differ: %v", got.Err())
	}
	// An open review keeps its id through an upgrade.
	if id := want[3].Review; id != "bulk-a7b13a72" {
		t.Errorf("the review is %s", id)
	}

	discard() // as if the disk had failed
	if err := (Sender{now: time.Now}).send(t.Context(), got, func(int) {}); err == nil {
		t.Error("decisions that cannot be read count as sent")
	}
}

func TestAPreviewIsReadWholeOrNotAtAll(t *testing.T) {
	_, records := company()
	var stored bytes.Buffer
	if err := (Preview{Format: PreviewFormat, Source: "workday", Warning: "odd"}).write(&stored, packed.Of(records[:8])); err != nil {
		t.Fatal(err)
	}
	var older Preview // as a released tool reads it
	p, err := ReadPreview(bytes.NewReader(stored.Bytes()))
	if json.Unmarshal(stored.Bytes(), &older) != nil || err != nil || p.Source != "workday" || p.Warning != "odd" || len(p.Records()) != 8 || !reflect.DeepEqual(p.Records(), older.Records()) {
		t.Errorf("got %+v, %v", p.Records(), err)
	}
	for n := stored.Len() - 1; n >= 0; n -= 1 + (stored.Len()-n)/50 {
		if _, err := ReadPreview(bytes.NewReader(stored.Bytes()[:n])); err == nil {
			t.Errorf("%d of %d bytes pass for a preview", n, stored.Len())
		}
	}
}
