// Package schedule says when an expression of EventBridge Scheduler fires.
package schedule

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/robfig/cron/v3"
)

// Schedule gives the next firing after a time, in that time's zone. For a rate, it is the latest that it can be.
type Schedule = cron.Schedule

// Nightly is the default of HRSchedule.
const Nightly = "cron(15 4 * * ? *)"

var (
	rateForm = regexp.MustCompile(`^rate\(([1-9][0-9]{0,3}) +(minute|hour|day)s?\)$`)
	cronForm = regexp.MustCompile(`^cron\(((?:[0-9*,/-]+ +){2})(\S+) +(\S+) +(\S+) +\*\)$`)
	weekday  = regexp.MustCompile(`(^|[,-])[1-7]`)

	units = map[string]time.Duration{"minute": time.Minute, "hour": time.Hour, "day": 24 * time.Hour}
)

// Parse reads an expression such as rate(6 hours) or cron(15 4 ? * MON-FRI *).
func Parse(expression string) (Schedule, error) {
	if m := rateForm.FindStringSubmatch(expression); m != nil {
		n, _ := strconv.Atoi(m[1]) // it has at most four digits
		return cron.Every(time.Duration(n) * units[m[2]]), nil
	}
	// Exactly one of the two kinds of day must be a question mark.
	if m := cronForm.FindStringSubmatch(expression); m != nil && (m[2] == "?") != (m[4] == "?") {
		// AWS counts Sunday as 1, and the library as 0.
		days := weekday.ReplaceAllStringFunc(m[4], func(s string) string { return s[:len(s)-1] + string(s[len(s)-1]-1) })
		if s, err := cron.ParseStandard(m[1] + strings.Join([]string{m[2], m[3], days}, " ")); err == nil {
			return s, nil
		}
	}
	return nil, errors.New("must be like rate(6 hours) or cron(15 4 ? * MON-FRI *), without L, W, #, a year or a range that wraps around")
}
