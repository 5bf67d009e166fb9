package digest_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/rule/digest"
)

var berlin, _ = time.LoadLocation("Europe/Berlin")

// at reads a day of March 2027 and a time in Berlin, whose summer time begins on the 28th.
func at(text string) time.Time {
	t, _ := time.ParseInLocation("2006-01-2 15:04", "2027-03-"+text, berlin)
	return t
}

func one(id, when string) digest.Mark { return digest.Mark{PersonID: id, At: at(when)} }

func deleting(m digest.Mark) digest.Mark {
	m.Deletes = true
	return m
}

func inBulk(m digest.Mark) digest.Mark {
	m.BulkID = "bulk"
	return m
}

func describe(d digest.Digest) string {
	var parts []string
	for _, v := range d.Named {
		part := map[bool]string{true: "new ", false: "old "}[v.New] + v.PersonID
		if v.BulkID != "" {
			part += fmt.Sprintf("%s of %d/%d", v.BulkID, v.Deletions, v.People)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

func TestWhatIsDue(t *testing.T) {
	type marks = []digest.Mark
	for name, c := range map[string]struct {
		last, now string
		marks     marks
		want      string
	}{
		"nothing is open":                      {"", "2 08:00", nil, ""},
		"the first mail has all that is open":  {"", "9 15:00", marks{one("a", "1 09:00"), one("b", "")}, "new b, new a"},
		"a review settles first":               {"", "1 09:04", marks{one("a", "1 09:00")}, ""},
		"and is then told":                     {"", "1 09:05", marks{one("a", "1 09:00")}, "new a"},
		"once":                                 {"1 09:05", "1 11:00", marks{one("a", "1 09:00")}, ""},
		"the next waits for the hour":          {"1 09:05", "1 10:04", marks{one("b", "1 09:10")}, ""},
		"and no longer":                        {"1 09:05", "1 10:05", marks{one("a", "1 09:00"), one("b", "1 09:10")}, "new b"},
		"a marker that was stored late":        {"1 09:05", "1 10:05", marks{one("a", "1 09:01")}, "new a"},
		"a day old, but not in the morning":    {"1 09:05", "2 15:00", marks{one("a", "1 09:00")}, ""},
		"before the morning":                   {"1 09:05", "3 07:59", marks{one("a", "1 09:00")}, ""},
		"the reminder":                         {"1 09:05", "3 08:00", marks{one("a", "1 09:00")}, "old a"},
		"is not repeated":                      {"3 08:00", "3 23:00", marks{one("a", "1 09:00")}, ""},
		"but comes daily":                      {"3 08:00", "4 08:00", marks{one("a", "1 09:00")}, "old a"},
		"waits for the hour":                   {"3 07:30", "3 08:00", marks{one("a", "1 09:00")}, ""},
		"and is made up for":                   {"3 07:30", "3 08:30", marks{one("a", "1 09:00")}, "old a"},
		"follows summer time":                  {"27 08:00", "28 08:00", marks{one("a", "1 09:00")}, "old a"},
		"has a marker without a time":          {"1 09:05", "2 08:00", marks{one("a", "")}, "old a"},
		"shares a mail with the new":           {"3 07:30", "3 08:30", marks{one("a", "1 09:00"), one("b", "3 08:00")}, "new b, old a"},
		"deletions come first":                 {"3 07:30", "3 08:30", marks{one("b", "3 08:00"), deleting(one("a", "1 09:00"))}, "old a, new b"},
		"a bulk review waits until it is done": {"", "1 09:10", marks{inBulk(one("a", "1 09:00")), inBulk(one("b", "1 09:08"))}, ""},
		"and is one review":                    {"1 09:10", "1 10:10", marks{inBulk(deleting(one("a", "1 09:00"))), inBulk(one("b", "1 09:08"))}, "new bulk of 1/2"},
	} {
		d := digest.Decide(digest.Last{Looked: at(c.last), Sent: at(c.last)}, at(c.now), slices.Values(c.marks))
		if got := describe(d); got != c.want || d.New+d.Old != len(d.Named) {
			t.Errorf("%s: got %q, of %d and %d; want %q", name, got, d.New, d.Old, c.want)
		}
	}
}

func TestOfAnyNumberTwentyAreNamedAndTheLastDeletionIsAmongThem(t *testing.T) {
	d := digest.Decide(digest.Last{}, at("1 10:00"), func(yield func(digest.Mark) bool) {
		for i := range 50_000 {
			yield(inBulk(one(fmt.Sprint("b", i), "1 09:00")))
			yield(one(fmt.Sprintf("p%05d", i), "1 09:00"))
		}
		yield(deleting(one("z", "1 09:30")))
	})
	if got := describe(d); d.New != 50_002 || len(d.Named) != 20 || !strings.HasPrefix(got, "new z, new bulk of 0/50000, new p00000") || !strings.HasSuffix(got, "p00017") {
		t.Errorf("of %d, got %s", d.New, got)
	}
}

func TestEachReviewIsNewInExactlyOneMailWhateverFailsOrIsSlow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seconds := func(most int) time.Duration {
			return time.Duration(rapid.IntRange(0, most).Draw(t, "seconds")) * time.Second
		}
		begin, stored, told := at("1 06:00"), map[digest.Mark]time.Time{}, map[string]int{}
		for i := range digest.MostNamed {
			m := digest.Mark{PersonID: fmt.Sprint(i), At: begin.Add(seconds(4 * 3600))}
			stored[m] = m.At.Add(seconds(120))
		}
		var last digest.Last
		for now := begin; now.Before(at("1 14:00")); now = now.Add(4*time.Minute + seconds(120)) {
			d := digest.Decide(last, now, func(yield func(digest.Mark) bool) {
				for m, visible := range stored {
					_ = visible.After(now) || yield(m)
				}
			})
			if d.IsEmpty() || now.Before(at("1 12:00")) && rapid.Bool().Draw(t, "fails") {
				continue
			}
			if now.Sub(last.Sent) < time.Hour {
				t.Fatalf("mails at %s and %s", last.Sent, now)
			}
			for _, v := range d.Named {
				told[v.PersonID]++
			}
			last = digest.Last{Looked: now, Sent: now.Add(seconds(100))}
		}
		for m := range stored {
			if told[m.PersonID] != 1 {
				t.Fatalf("%v was told %d times", m, told[m.PersonID])
			}
		}
	})
}
