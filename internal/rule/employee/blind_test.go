package employee_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

func TestAReadThatCannotShowALeaverIsNoticed(t *testing.T) {
	now := time.Date(2027, 3, 1, 9, 0, 0, 0, time.UTC)
	ago := func(days int) employee.Date { return employee.On(now.Truncate(24*time.Hour).AddDate(0, 0, -days)) }
	for name, c := range map[string]struct {
		staff int
		other employee.Record
		want  string
	}{
		"a small company":          {18, employee.Record{Start: ago(400)}, ""},
		"nobody has ever left":     {19, employee.Record{Start: ago(400), End: ago(-30)}, "has left"},
		"a hire is no leaver":      {19, employee.Record{Start: ago(-30), Status: employee.Inactive}, "has left"},
		"a leaver by their status": {199, employee.Record{Start: ago(400), Status: employee.Inactive}, ""},
		"a recent leaver":          {200, employee.Record{Start: ago(400), End: ago(80)}, ""},
		"a report of last year":    {200, employee.Record{Start: ago(400), End: ago(100)}, "since 2026-11-21"},
	} {
		records := append(slices.Repeat([]employee.Record{{Start: ago(900)}}, c.staff), c.other)
		if got := strings.Join(employee.BlindSpots(records, now), "; "); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s: %q, want %q", name, got, c.want)
		}
	}
}
