package engine

import (
	"errors"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Request is a fact that a turn needs, or a write. It is one of the types below,
// each of which names the part of an [Answer] that it wants.
type Request interface{ request() }

type (
	// List wants the Index of the tenant's accounts as of Since, or if that is zero, of the
	// statement's arrival. Unless Complete is set, it may lack recent changes of address.
	List struct {
		Since    time.Time
		Complete bool
	}

	// Read wants the Accounts that still exist, with their people if Owners is set.
	Read struct {
		UserIDs []string
		Owners  bool
	}

	// Self wants the ID of the user that the stack works as.
	Self struct{}

	// Others wants the Records of other people, with all that their identity provider has said.
	Others struct{ lifecycle.Leads }

	// Claimant wants in Accounts the one that was created with an address, if that is done.
	Claimant struct{ Address string }

	// CheckPause wants [ErrPaused] if the stack is paused.
	CheckPause struct{}

	// AskHR has the person read again, before their step of the given time.
	AskHR struct{ For time.Time }

	// Save stores a link or an intent. It fails with [ErrPaused] unless the record is urgent,
	// with [ErrClaimed], and if Limited is set, with [ErrLimit].
	Save struct {
		Change
		Limited bool
	}

	// Call makes the write to Helix that was saved as an intent. It wants a new account's ID.
	Call struct {
		lifecycle.Intent
		Changes helix.Changes // of an update
		Urgent  bool          // whether it passes a pause
	}
)

func (List) request()       {}
func (Read) request()       {}
func (Self) request()       {}
func (Others) request()     {}
func (Claimant) request()   {}
func (CheckPause) request() {}
func (AskHR) request()      {}
func (Save) request()       {}
func (Call) request()       {}

// Change is what one save stores, all of it or none.
type Change struct {
	Record  lifecycle.Record
	Due     lifecycle.Due
	History []history.Entry
}

// Answer is what came of a request.
type Answer struct {
	At  time.Time // if it is zero, no time has passed
	Err error

	Index    match.Index
	Accounts []lifecycle.Holder
	ID       string
	Records  []lifecycle.Record
}

// The failures that the engine knows, beside those of package helix. Any other may pass.
var (
	ErrPaused  = errors.New("the stack is paused")
	ErrClaimed = errors.New("the address is reserved for another person's new account")
	ErrLimit   = errors.New("the removal limit is reached")

	// ErrDryRun answers a [Call] that is only to be reported.
	ErrDryRun = errors.New("a dry run writes nothing")
)

// errLacking stops a step at a request that has no answer yet.
var errLacking = errors.New("a request has no answer yet")

func lacks(err error) bool { return errors.Is(err, errLacking) }

// facts are what one step has been told, in order, and how much of it this run has used.
// An index goes on changing, so what it gave is kept too.
type facts struct {
	answer           func(Request) Answer
	needed           Request
	answers          []Answer
	lookups          [][]string
	answered, looked int
	index            match.Index
}

// ask returns the answer to the step's next request, if it has been told.
func (t *Turn) ask(r Request) (Answer, error) {
	// A forecast would spend most of its time on running steps again, which gives the same result as going on.
	if t.cfg.foresees() && t.facts.answered == len(t.facts.answers) {
		t.facts.answers = append(t.facts.answers, t.facts.answer(r))
	}
	if t.facts.answered == len(t.facts.answers) {
		t.facts.needed = r
		return Answer{}, errLacking
	}
	a := t.facts.answers[t.facts.answered]
	if t.facts.answered++; !a.At.IsZero() {
		t.clock = a.At
	}
	return a, a.Err
}

// list makes t.facts an index that is recent enough.
func (t *Turn) list(since time.Time, complete bool) error {
	a, err := t.ask(List{since, complete})
	t.facts.index = a.Index
	return err
}

func (f *facts) lookUp(find func(string) []string, text string) []string {
	if f.looked == len(f.lookups) {
		f.lookups = append(f.lookups, find(text))
	}
	f.looked++
	return slices.Clone(f.lookups[f.looked-1])
}

func (f *facts) ByAddress(address string) []string { return f.lookUp(f.index.ByAddress, address) }
func (f *facts) ByMailbox(address string) []string { return f.lookUp(f.index.ByMailbox, address) }

func (f *facts) ByLogin(login string) string {
	if login == "" {
		return ""
	}
	return f.lookUp(func(string) []string { return []string{f.index.ByLogin(login)} }, login)[0]
}

// holders reads those of the accounts that still exist, and whose they are.
func (t *Turn) holders(userIDs ...string) ([]lifecycle.Holder, error) {
	if len(userIDs) == 0 || userIDs[0] == "" {
		return nil, nil
	}
	a, err := t.ask(Read{UserIDs: userIDs, Owners: true})
	return a.Accounts, err
}

// read reads the linked account, which is nil if it does not exist.
func (t *Turn) read() (*helix.User, error) {
	a, err := t.ask(Read{UserIDs: []string{t.record.Account.User.ID}})
	if err != nil || len(a.Accounts) == 0 {
		return nil, err
	}
	return new(a.Accounts[0].User), nil
}
