package roster_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/source/roster"
)

var damageSeed = flag.Uint64("seed", 1, "of TestDamageMakesALeaverOfNobody")

var today = time.Date(2026, time.December, 21, 0, 0, 0, 0, time.UTC)

// invented is a file with its columns in any order. Its first rows have every value that a later one has.
func invented(random *rand.Rand, layout string) (text string, firstRows int) {
	day := func(offset int) string { return today.AddDate(0, 0, offset).Format(layout) }
	type column struct {
		header string
		value  func(i int) string
	}
	columns := []column{
		{"Employee ID", func(i int) string { return fmt.Sprint(500 + i) }},
		{"Work Email", func(i int) string { return fmt.Sprintf("p%d@corp.example", i) }},
		{"Last Name", func(i int) string { return fmt.Sprint("Roe", i) }},
		{"Hire Date", func(i int) string { return day(-2000 - 11*i) }},
		{"Termination Date", func(i int) string { return []string{"", day(10), "", day(190 + i), day(-40)}[i%5] }},
		{"Status", func(i int) string {
			return []string{"Active", "Temporary", "Inactive - on leave", "Intern", "Terminated"}[i%5]
		}},
		{"Last Review Date", func(i int) string { return []string{day(-100 - i), day(-30), ""}[i%3] }},
		{"Salary", func(i int) string { return fmt.Sprint(41000 + i) }},
		{"Middle Initial", func(i int) string { return []string{"", "T", "I"}[i%3] }},
	}
	random.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
	// The last column is the one that a cut can leave looking whole.
	which := random.IntN(3)
	last := slices.IndexFunc(columns, func(c column) bool {
		return c.header == []string{"Termination Date", "Termination Date", "Status"}[which]
	})
	if to := len(columns) - 1; random.IntN(4) > 0 {
		columns[last], columns[to] = columns[to], columns[last]
	}
	for i := -1; i < 11; i++ {
		var cells []string
		for _, c := range columns {
			if cells = append(cells, c.header); i >= 0 {
				cells[len(cells)-1] = c.value(i)
			}
		}
		if text += strings.Join(cells, ",") + "\n"; i == 4 {
			firstRows = len(text)
		}
	}
	return text, firstRows
}

func leavers(text string) map[string]bool {
	file, _ := roster.Read([]byte(text), roster.Options{})
	left := map[string]bool{}
	for _, r := range file.Records {
		if r.Problem == "" && (r.End.IsSet() && r.End.Day.Before(today) || !r.End.IsSet() && r.Status.Off()) {
			left[r.ID] = true
		}
	}
	return left
}

func TestDamageMakesALeaverOfNobody(t *testing.T) {
	random := rand.New(rand.NewPCG(13, *damageSeed))
	for _, layout := range []string{time.DateOnly, "01/02/2006", "2.1.2006", "20060102", "2-Jan-2006", "02/01/06", "2006/01/02"} {
		text, firstRows := invented(random, layout)
		if got := leavers(text); len(got) != 2 {
			t.Fatalf("the leavers are %v in\n%s", got, text)
		}
		check := func(damaged string) {
			for id := range leavers(damaged) {
				if id != "504" && id != "509" {
					t.Fatalf("%s is a leaver in\n%s", id, damaged)
				}
			}
		}
		for at := range len(text) {
			if at >= firstRows {
				check(text[:at])
			}
			if text[at] == ',' || text[at] == '\n' {
				check(text[:at] + text[at+1:])
			}
		}
	}
}
