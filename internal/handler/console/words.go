package console

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/text/clock"
	"github.com/helixprov/helixprov/pkg/helix"
)

const momentLayout = "2 January 2006 at 15:04"

// topics head the reviews of each kind. To approve is to say yes.
var topics = map[lifecycle.ReviewKind]string{
	lifecycle.WeakMatch:         "Is this account theirs?",
	lifecycle.PossibleDuplicate: "Do they have an account already?",
	lifecycle.IdentityChange:    "Is it still the same person?",
	lifecycle.Bulk:              "Is this right for so many people?",
	lifecycle.DoubtfulRecord:    "HR's record leaves a doubt",
	lifecycle.RemovalLimit:      "Should so many accounts go at once?",
	lifecycle.Handover:          "Is this one person, known twice?",
	lifecycle.Unsponsored:       "Can this account go?",
	lifecycle.BackedUp:          "Are they still leaving?",
}

var (
	date = regexp.MustCompile(`(^|[ (])\d{4}-\d\d-\d\d($|[ ,.;)])`)

	// command is the last clause of a sentence, or all of it, if that has the reader run the tool.
	command      = regexp.MustCompile(`(^|[.;] )[^.;]*'helixprov [^']*'[^.;]*`)
	untilCommand = regexp.MustCompile(`, until 'helixprov [^']*'`)

	// findingPrefix is how an audit names a review.
	findingPrefix = regexp.MustCompile(`^[a-z_0-9-]+ since `)

	// glossary has the phrases that need the manual.
	glossary = strings.NewReplacer(
		"first_name from", "first name from", "last_name from", "last name from", "full_name from", "full name from", "email from", "address from",
		"One read ", "One update from HR ", "In one read", "In one update from HR", "linked accounts", "accounts", "linked people", "people",
		"and RemovalLimit is", "and the limit for an hour is", ", and OnLeavingScope is review", "", "OnLeavingScope lets no account go", "no account goes",
		"out of the scope", "out of those who get an account", "in the scope", "among those who get an account", "outside the scope", "not among those who get an account",
		"the Scope", "the rule for who gets an account", "The offboard", "The notice of leaving", "the offboard's sender", "whoever sent the departure",
		"name.givenName", "first name", "name.familyName", "last name", "userName", "sign-in name", "from person ", "from the staff number ",
		"The stack is paused", "All changes are paused", "the account was not made for it", "the account is older than that sponsorship",
	)
)

// plain makes a sentence of a text that was written for the tool's users: it has no command, and its times are in the stack's zone.
func (c *console) plain(text string) string {
	text = clock.Replace(text, func(t time.Time, _ bool) string { return t.In(c.zone).Format(momentLayout) })
	text = date.ReplaceAllStringFunc(text, func(found string) string {
		day := strings.Trim(found, " (),.;")
		t, err := time.Parse(time.DateOnly, day)
		if err != nil {
			return found
		}
		return strings.Replace(found, day, t.Format("2 January 2006"), 1)
	})
	text = command.ReplaceAllString(untilCommand.ReplaceAllString(text, ""), "")
	return sentence(glossary.Replace(findingPrefix.ReplaceAllString(text, "waiting since ")))
}

// sentence gives a clause its capital and its full stop.
func sentence(text string) string {
	if text = strings.TrimLeft(clip(text, 1500), ". "); text == "" {
		return ""
	}
	return capital(strings.TrimSuffix(text, ".")) + "."
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(string([]rune{first}[:min(size, 1)])) + text[size:]
}

// short keeps a page small whatever HR has put in a name.
func short(text string) string { return clip(text, 120) }

// clip also takes out the characters that would turn the text around it backwards.
func clip(text string, most int) string {
	text = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Bidi_Control, r) {
			return -1
		}
		return r
	}, text)
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

func number(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return number(n) + " " + many
}

func called(name, personID string) string { return short(cmp.Or(name, "Person "+personID)) }

func nameOf(r lifecycle.Record, now time.Time) string {
	return called(cmp.Or(r.Called(now), r.Email.At(now).Value, r.UserName), r.ID)
}

// account describes one in a list of those that an act covers.
func account(u helix.User) string {
	details := slices.DeleteFunc([]string{lifecycle.JoinNames(u), u.Email}, func(s string) bool { return s == "" || s == u.PrincipalID })
	if len(details) == 0 {
		return short(u.PrincipalID)
	}
	return short(u.PrincipalID) + " (" + short(strings.Join(details, ", ")) + ")"
}

// pathSafe are the ids that the API passes on unchanged. It decodes an escaped slash, so others go in the query.
var pathSafe = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_.:@-]*$`)

// personPath is that of a person's page, followed by an act if that is not empty.
func personPath(id, act string, query url.Values) string {
	segment := id
	if !pathSafe.MatchString(id) {
		if query == nil {
			query = url.Values{}
		}
		segment = "-"
		query.Set("id", id)
	}
	return strings.TrimSuffix(strings.TrimSuffix("/people/"+segment+"/"+act, "/")+"?"+query.Encode(), "?")
}

// reviewPath names the person too, by whom a review is found at once.
func reviewPath(v operate.Review) string {
	if v.Case == nil {
		return bulkPath(v.BulkID)
	}
	return "/reviews/" + v.ID + "?person=" + url.QueryEscape(v.PersonID)
}

func bulkPath(id string) string { return "/reviews/" + url.PathEscape(id) }
