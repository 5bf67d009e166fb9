package certify

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// Word is a decision.
type Word string

// The decisions. Silence is none, and is reported as Unanswered.
const (
	Keep       Word = "keep"
	Remove     Word = "remove"
	Unanswered Word = "unanswered"
)

// ParseWord reads a decision, which is empty if there is none.
func ParseWord(text string) (Word, error) {
	switch word := Word(strings.ToLower(strings.TrimSpace(text))); word {
	case Keep, Remove:
		return word, nil
	case "", Unanswered:
		return "", nil
	}
	return "", fmt.Errorf("the decision must be %s, %s or empty, and is %.80q", Keep, Remove, text)
}

// Item is one account of a certification, as it was at the start. Its JSON form is stored.
type Item struct {
	Account
	Decision Decision `json:"decision,omitzero"`
	Outcome  Outcome  `json:"outcome,omitzero"`

	// Erased says that its holder was forgotten.
	Erased bool `json:"erased,omitempty"`

	// Revision counts its changes, so that none is made to an item that has had another since it was read.
	Revision int `json:"revision,omitempty"`
}

// Decision is someone's word on an account.
type Decision struct {
	Word Word      `json:"word"`
	By   string    `json:"by"`
	At   time.Time `json:"at"`
	Note string    `json:"note,omitempty"`
}

const enteredBy = " (entered by "

// EnteredFor names both someone who decided, and the operator who says so.
func EnteredFor(address, operator string) string { return address + enteredBy + operator + ")" }

// DecidedByAnother reports whether its decision is from someone whom it was not given to.
func (i Item) DecidedByAnother() bool {
	by, _, entered := strings.Cut(i.Decision.By, enteredBy)
	if i.Decider.Address == "" {
		return entered
	}
	return i.Decision.Word != "" && !strings.EqualFold(by, i.Decider.Address)
}

// Why a decision does not count.
var (
	ErrOwnAccount = errors.New("nobody certifies their own account")
	ErrNoReason   = errors.New("a removal needs a reason")
)

// Decided returns i with d, by someone who goes by the given addresses and logins.
// To say the same again changes nothing, and so does not take the first decider's place.
func (i Item) Decided(d Decision, goesBy ...string) (Item, error) {
	switch same := d.Word == i.Decision.Word && (d.Note == "" || d.Note == i.Decision.Note); {
	case same:
		return i, nil
	case i.IsOwn(goesBy...):
		return i, ErrOwnAccount
	case d.Word == Remove && d.Note == "":
		return i, ErrNoReason
	}
	i.Decision = d
	return i, nil
}

// GivenTo returns i with another decider.
func (i Item) GivenTo(d Decider) (Item, error) {
	if i.IsOwn(d.Address) {
		return i, ErrOwnAccount
	}
	i.Decider = d
	return i, nil
}

// Without returns i without the details of someone who is forgotten, and who had the given
// addresses. The account stays by its user id, so that the certification is still complete.
func (i Item) Without(personID string, had func(address string) bool) Item {
	if i.PersonID == personID {
		i.Account = Account{User: helix.User{ID: i.User.ID}, Holder: Holder{PersonID: personID}, Decider: i.Decider}
		i.Erased, i.Decision.Note, i.Outcome.Detail = true, "", ""
	}
	if i.Decider.PersonID == personID || i.Decider.PersonID == "" && had(i.Decider.Address) {
		i.Decider = Decider{Why: DeciderLeft}
	}
	if had(i.Manager) {
		i.Manager = personID
	}
	if i.Sponsor.PersonID == personID {
		i.Sponsor.Address = ""
	}
	return i
}

// Between returns what changes in a certification's counts when an item does.
func Between(before, after Item) (t Tally) {
	count := func(i Item, by int) {
		switch i.Decision.Word {
		case Keep:
			t.Keep += by
		case Remove:
			t.Remove += by
		default:
		}
	}
	count(before, -1)
	count(after, 1)
	if before.Decision != after.Decision && (before.Decision.Word == Remove || after.Decision.Word == Remove) {
		t.Edits = 1
	}
	return t
}

// Line is an item as people and auditors see it. Its JSON form is the output of "certify list NAME --json".
type Line struct {
	Account    string `json:"account"`
	UserID     string `json:"user_id"`
	PersonID   string `json:"person_id"`
	Name       string `json:"name"`
	Department string `json:"department"`
	Decider    string `json:"decider"`
	Decision   string `json:"decision"`
	DecidedBy  string `json:"decided_by"`
	Note       string `json:"note"`
	DecidedAt  string `json:"decided_at"`
	RemovedAt  string `json:"removed_at"`
	Result     string `json:"result"`
	Detail     string `json:"detail"`
}

// LineColumns is the header of decisions.csv.
func LineColumns() []string {
	return []string{"account", "user_id", "person_id", "name", "department", "decider", "decision", "decided_by", "note", "decided_at", "removed_at", "result", "detail"}
}

func (l *Line) fields() []*string {
	return []*string{&l.Account, &l.UserID, &l.PersonID, &l.Name, &l.Department, &l.Decider, &l.Decision, &l.DecidedBy, &l.Note, &l.DecidedAt, &l.RemovedAt, &l.Result, &l.Detail}
}

// Cells are in the order of [LineColumns].
func (l Line) Cells() (cells []string) {
	for _, field := range l.fields() {
		cells = append(cells, *field)
	}
	return cells
}

// LineOf undoes [Line.Cells]. It passes over the columns that a later version adds.
func LineOf(cells []string) (l Line) {
	for i, field := range l.fields()[:min(len(cells), len(LineColumns()))] {
		*field = cells[i]
	}
	return l
}

// Line returns i as text. Until it has an outcome, silence is an empty cell, to be filled in.
func (i Item) Line() Line {
	instant := func(t time.Time) string {
		if t.IsZero() {
			return ""
		}
		return t.UTC().Format(time.RFC3339)
	}
	word, detail := i.Decision.Word, i.Outcome.Detail
	if i.Outcome.Result != "" {
		word = cmp.Or(word, Unanswered)
	} else if i.Decider.Address == "" {
		detail = i.WhyOperators()
	}
	return Line{
		i.User.PrincipalID, i.User.ID, i.PersonID, i.Called(), i.Department, i.Decider.String(), string(word), i.Decision.By, i.Decision.Note,
		instant(i.Decision.At), instant(i.Outcome.RemovedAt), string(i.Outcome.Result), detail,
	}
}

// Order is that of every list: by decider, and then by login.
func (i Item) Order() string {
	return i.Decider.String() + "\x00" + strings.ToLower(i.User.PrincipalID) + "\x00" + i.User.ID
}
