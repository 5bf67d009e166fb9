package roster

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/internal/rule/packed"
)

// onePerPerson leaves one usable record for each id, in the place of the first.
// The further rows of someone whose rows cannot be joined go to the end.
func onePerPerson(records packed.Table[employee.Record], ids *packed.Index) {
	repeat := make([]bool, records.Len())
	spoilt := map[int]string{} // the problem, by position
	for positions := range ids.Repeats() {
		for len(positions) > 1 {
			var theirs []int
			var rows []employee.Record
			positions = slices.DeleteFunc(positions, func(i int) bool {
				r := records.At(i)
				if rows != nil && r.ID != rows[0].ID { // only the hash is the same
					return false
				}
				theirs, rows = append(theirs, i), append(rows, r)
				return true
			})
			if len(rows) == 1 {
				continue
			}
			joined, problem := join(rows)
			if problem != "" {
				joined = failed(rows[0], problem)
			}
			records.Set(theirs[0], joined)
			for _, i := range theirs[1:] {
				if repeat[i] = true; problem != "" {
					spoilt[i] = problem
				}
			}
		}
	}
	for _, i := range slices.Sorted(maps.Keys(spoilt)) {
		records.Append(failed(records.At(i), spoilt[i]))
	}
	records.Delete(func(i int) bool { return i < len(repeat) && repeat[i] })
}

func failed(r employee.Record, problem string) employee.Record {
	r.Problem = cmp.Or(r.Problem, problem)
	return r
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
