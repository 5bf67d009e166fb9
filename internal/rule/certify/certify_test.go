package certify_test

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/certify"
)

var now = time.Date(2027, time.March, 1, 15, 0, 0, 0, time.FixedZone("", 3600))

func TestANameAndADueDateMustBeUsable(t *testing.T) {
	for _, c := range []struct{ name, due, problem string }{
		{"2027-Q1", "2027-03-01", ""},
		{"q", "2028-03-01", ""},
		{"Q1 2027", "2027-03-20", "cannot be a certification's name"},
		{"../audits", "2027-03-20", "cannot be"},
		{"Q1.", "2027-03-20", "cannot be"},
		{strings.Repeat("q", 65), "2027-03-20", "cannot be"},
		{"", "2027-03-20", "cannot be"},
		{"Q1", "2027-02-28", "has passed"},
		{"Q1", "2207-03-20", "over a year away"},
		{"Q1", "20.03.2027", "such as 2027-03-22"},
	} {
		if _, err := certify.New(c.name, c.due, "sam", now); (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%q, due on %q: %v", c.name, c.due, err)
		}
	}
}

func TestTheReminderComesInAMorningBetweenTheStartAndTheDueDate(t *testing.T) {
	for due, want := range map[string]string{"2027-03-20": "03-17 08:00", "2027-03-04": "03-03 08:00", "2027-03-02": "03-02 08:00", "2027-03-01": ""} {
		c, _ := certify.New("Q1", due, "sam", now)
		if got := c.Reminder.In(now.Location()).Format("01-02 15:04"); c.Reminder.IsZero() != (want == "") || want != "" && got != want {
			t.Errorf("due on %s, the reminder is at %s", due, got)
		}
	}
}
