package certify

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Row is one of a file of decisions, as it was typed.
type Row struct {
	Line                        int
	Account, UserID, Word, Note string
	Problem                     string // why it could not be read
}

// Change is an item before and after.
type Change struct{ Before, After Item }

// Overrules is the objection to a change that takes the place of someone else's decision. A list has the
// decisions of the day that it was made, so a row that nobody touched would undo a later change of mind.
func (c Change) Overrules() error {
	was := c.Before.Decision
	if was.Word == "" || was.By == c.After.Decision.By {
		return nil
	}
	return fmt.Errorf("%.100s: %s decided to %s it at %s, and %w", c.Before.User.PrincipalID, was.By, was.Word, was.At.UTC().Format(time.RFC3339), ErrOverrules)
}

// ErrOverrules is in each error of [Change.Overrules].
var ErrOverrules = errors.New("the file says otherwise")

// Roll finds a certification's items by what people call them.
type Roll struct {
	items   []Item
	byID    map[string]int
	byLogin map[string][]int
}

// NewRoll indexes items.
func NewRoll(items []Item) Roll {
	r := Roll{items, make(map[string]int, len(items)), make(map[string][]int, len(items))}
	for n, i := range items {
		login := strings.ToLower(i.User.PrincipalID)
		r.byID[i.User.ID], r.byLogin[login] = n, append(r.byLogin[login], n)
	}
	return r
}

// Find returns the item with a login, a user id or both. An id that nothing has is passed over
// beside a login if a spreadsheet may have rounded it. If they name two accounts, cells have slipped.
func (r Roll) Find(login, userID string) (Item, error) {
	n, known := r.byID[userID]
	named := r.byLogin[strings.ToLower(login)]
	switch {
	case known && (login == "" || slices.Contains(named, n) || r.items[n].Erased):
		return r.items[n], nil
	case known && len(named) == 0 && strings.TrimLeft(r.items[n].User.PrincipalID, "0") == login: // a number has lost its zeros
		return r.items[n], nil
	case known:
		return Item{}, fmt.Errorf("the user id %s is that of %.100q, and not of %.100q; have the columns slipped?", userID, r.items[n].User.PrincipalID, login)
	case login == "" || len(named) == 0:
		return Item{}, fmt.Errorf("the certification has no account %.100q", cmp.Or(login, userID))
	case len(named) > 1:
		return Item{}, fmt.Errorf("several accounts have the login %.100q; give the user id", login)
	case userID != "" && !mayBeRounded(r.items[named[0]].User.ID, userID):
		return Item{}, fmt.Errorf("%.100q has the user id %s in this certification, and not %.100s; is the file from another?", login, r.items[named[0]].User.ID, userID)
	}
	return r.items[named[0]], nil
}

// A spreadsheet keeps 15 digits, of which it may round the last.
func mayBeRounded(id, given string) bool {
	const kept = 15
	return len(id) > kept && len(given) == len(id) && strings.Trim(given[kept:], "0") == ""
}

// Apply returns what a file changes. d has who decides and when, and the reason for removals that give none.
// There is a problem for each row that cannot be used, and then nothing is to be stored.
func (r Roll) Apply(rows []Row, d Decision, goesBy ...string) (changes []Change, problems []error) {
	type said struct {
		line int
		word Word
	}
	seen := map[string]said{}
	for _, row := range rows {
		before, after, err := r.read(row, d, goesBy)
		word, _ := ParseWord(row.Word) // read has checked it
		earlier, twice := seen[before.User.ID]
		switch {
		case err != nil:
			problems = append(problems, fmt.Errorf("line %d: %w", row.Line, err))
		case word == "":
		case twice && earlier.word != word:
			problems = append(problems, fmt.Errorf("line %d: it says %s of %.100q, and line %d says %s", row.Line, word, before.User.PrincipalID, earlier.line, earlier.word))
		case !twice:
			if seen[before.User.ID] = (said{row.Line, word}); after.Decision != before.Decision {
				changes = append(changes, Change{before, after})
			}
		}
	}
	return changes, problems
}

func (r Roll) read(row Row, d Decision, goesBy []string) (before, after Item, err error) {
	if row.Problem != "" {
		return before, after, errors.New(row.Problem)
	}
	before, errAccount := r.Find(row.Account, row.UserID)
	word, errWord := ParseWord(row.Word)
	if err := cmp.Or(errAccount, errWord); err != nil || word == "" {
		return before, before, err
	}
	note, same := row.Note, word == before.Decision.Word
	if !same && note == before.Decision.Note { // it is left over from the other decision
		note = ""
	}
	if note == "" && word == Remove && !same {
		note = d.Note
	}
	d.Word, d.Note = word, note
	if after, err = before.Decided(d, goesBy...); err != nil {
		err = fmt.Errorf("%.100s: %w", before.User.PrincipalID, err)
	}
	return before, after, err
}
