package employee

import (
	"slices"
	"strings"
)

// Status is where HR says a person stands. It is empty if HR does not say.
type Status string

// The statuses.
const (
	Active     Status = "active"
	OnLeave    Status = "leave"
	Onboarding Status = "onboarding"
	Terminated Status = "terminated"

	// Inactive is what some systems call both those who have left and those
	// who are yet to start.
	Inactive Status = "inactive"
)

// Off reports whether s is [Terminated] or [Inactive].
func (s Status) Off() bool { return s == Terminated || s == Inactive }

var statusWords = map[Status][]string{
	Active:     {"active", "aktiv", "employed", "yes", "y", "ja", "true", "1", "a"},
	Inactive:   {"inactive", "inaktiv", "not active", "no", "n", "nein", "false", "0", "i"},
	Terminated: {"terminated", "ausgetreten", "ausgeschieden", "ehemalig", "former", "former employee", "ex-employee", "termed", "separated", "offboarded", "left", "retired", "deceased", "t"},
	Onboarding: {"onboarding", "hired", "pending", "pre-hire", "prehire", "preboarding", "not started", "future"},
	OnLeave:    {"auszeit", "elternzeit", "beurlaubt", "sabbatical", "furlough", "furloughed", "suspended", "loa", "l"},
}

// StatusOf sums up what one or more fields say. Words that it does not know,
// such as "Full-Time", say nothing.
func StatusOf(words ...string) Status {
	var said []Status
	for _, word := range words {
		word = strings.ToLower(strings.TrimSpace(word))
		if _, rest, coded := strings.Cut(word, " - "); coded && strings.Index(word, " - ") == 1 { // as in "T - Terminated"
			word = rest
		}
		if strings.HasPrefix(word, "terminated") { // followed by a reason
			word = "terminated"
		}
		if strings.Contains(word, "leave") && !strings.Contains(word, "leaver") {
			said = append(said, OnLeave)
		}
		for status, known := range statusWords {
			if slices.Contains(known, word) {
				said = append(said, status)
			}
		}
	}
	if slices.Contains(said, Active) && (slices.Contains(said, Terminated) || slices.Contains(said, Inactive)) && !slices.Contains(said, OnLeave) {
		return "" // they disagree, so only the dates count
	}
	for _, status := range []Status{OnLeave, Terminated, Onboarding, Inactive, Active} {
		if slices.Contains(said, status) {
			return status
		}
	}
	return ""
}

// Departing reports whether a word says that someone has left or is going to,
// without saying which.
func Departing(word string) bool {
	return slices.Contains([]string{"resigned", "dismissed", "leaver", "leaving", "offboarding", "notice", "notice period", "gekündigt"}, strings.ToLower(word))
}
