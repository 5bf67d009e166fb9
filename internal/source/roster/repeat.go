package roster

import (
	"cmp"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/names"
)

// onePerPerson leaves one usable record for each id, in the place of the first.
func onePerPerson(records []employee.Record) []employee.Record {
	first := make(map[string]int, len(records))
	repeats := map[int][]employee.Record{}
	kept := records[:0]
	for _, r := range records {
		if i, seen := first[r.ID]; seen && r.ID != "" {
			repeats[i] = append(repeats[i], r)
			continue
		}
		first[r.ID], kept = len(kept), append(kept, r)
	}
	var spoilt []employee.Record
	for i, others := range repeats {
		rows := append([]employee.Record{kept[i]}, others...)
		joined, problem := join(rows)
		if kept[i] = joined; problem == "" {
			continue
		}
		for j := range rows {
			if rows[j].Problem == "" {
				rows[j].Problem = problem
			}
		}
		kept[i], spoilt = rows[0], append(spoilt, rows[1:]...)
	}
	slices.SortFunc(spoilt, func(a, b employee.Record) int { return a.Line - b.Line })
	return append(kept, spoilt...)
}

// join makes one record of a person's rows, each an employment, or says why it cannot.
// A report has a row for each value of a field that has several, so they need agree only on who it is.
func join(given []employee.Record) (employee.Record, string) {
	// The order of rows is not fixed, and a person must not change with it.
	rows := slices.SortedStableFunc(slices.Values(given), func(a, b employee.Record) int {
		return cmp.Or(a.Start.Day.Compare(b.Start.Day), slices.Compare(a.Attributes.Values, b.Attributes.Values))
	})
	latest := rows[len(rows)-1]
	for _, r := range rows {
		switch {
		case r.Problem != "":
			return latest, "another row is about the same person, and cannot be read"
		case twoPeople(r, latest, over(r) && r.Start != latest.Start):
			return latest, "another row has the same id, and they seem to be two people"
		}
	}
	for from, to := 0, 0; from < len(rows); from = to {
		for to < len(rows) && rows[to].Start == rows[from].Start {
			to++
		}
		if differs := shareDetails(rows[from:to]); differs != "" {
			return latest, "another row has the same id and start, and another " + differs
		}
	}
	r := rows[0]
	if rows = slices.CompactFunc(rows, same); len(rows) > 1 {
		r = employee.Join(rows)
	}
	r.Line = given[0].Line
	return r, ""
}

func over(r employee.Record) bool { return r.End.IsSet() || r.Status.Off() }

// shareDetails gives the rows of one employment the same name and address, or names what differs.
// A leaver needs none of them, and so goes without what is in doubt.
func shareDetails(rows []employee.Record) (differs string) {
	ends := !slices.ContainsFunc(rows, func(r employee.Record) bool { return !over(r) })
	for _, detail := range []struct {
		name string
		of   func(*employee.Record) *string
	}{
		{"address", func(r *employee.Record) *string { return &r.Email }},
		{"first name", func(r *employee.Record) *string { return &r.FirstName }},
		{"last name", func(r *employee.Record) *string { return &r.LastName }},
	} {
		shared := ""
		for i := range rows {
			value := *detail.of(&rows[i])
			if shared = cmp.Or(shared, value); value != "" && !strings.EqualFold(value, shared) {
				if shared = ""; !ends {
					return detail.name
				}
				break
			}
		}
		for i := range rows {
			*detail.of(&rows[i]) = shared
		}
	}
	return ""
}

// twoPeople allows a rehire another family name and another address, but not another first name too.
func twoPeople(earlier, latest employee.Record, ended bool) bool {
	a, b := names.Name{First: earlier.FirstName, Last: earlier.LastName}, names.Name{First: latest.FirstName, Last: latest.LastName}
	moved := earlier.Email != "" && latest.Email != "" && !strings.EqualFold(earlier.Email, latest.Email)
	switch {
	case !a.Complete() || !b.Complete():
		return moved && !ended
	case names.Agree(a, b):
		return false
	case !moved && earlier.Email != "":
		return !names.Related(a, b)
	}
	return !ended || !names.Agree(names.Name{First: a.First, Last: b.Last}, b)
}

// same reports whether a row only repeats another.
func same(a, b employee.Record) bool {
	return a.Start == b.Start && a.End == b.End && a.Status == b.Status && a.Career == nil && b.Career == nil && slices.Equal(a.Attributes.Values, b.Attributes.Values)
}
