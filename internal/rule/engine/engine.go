// Package engine is the routine that brings one person's accounts in line with their
// record. It is a deterministic state machine, with no I/O and no clock.
//
// A driver begins a [Turn] with a statement, answers each [Request] until there is none,
// and stores what [Turn.End] returns. A worker answers from Helix and the ledger; a plan
// and the tests answer from memory. No driver holds a rule.
//
// Each step is a function of the record, the time and the answers so far. It stops at
// the first fact that it lacks, and is run again from its start when that has been
// told. So a step reads as a plain sequence, and must change nothing but its Turn.
package engine

import (
	"errors"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/login"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/protect"
	"github.com/helixprov/helixprov/pkg/event"
)

// Rules are the stack's parameters that decisions depend on.
type Rules struct {
	Zone         *time.Location
	Pattern      login.Pattern
	AuthType     string
	Protected    protect.List
	MatchOn      match.On
	RemovalLimit int
	RemovalDelay time.Duration

	// GuardsScope says that leaving the scope deletes no account without an approval.
	GuardsScope bool
}

// Config is the rules, and who drives the engine.
type Config struct {
	Rules

	// Role is the function that takes the steps. If it is empty, they are only
	// foreseen: all functions' alike, and with no wait for HR or for Helix's listing.
	Role event.Type

	// AsksHR says that the driver can answer [AskHR].
	AsksHR bool

	// Fits reports whether facts can be stored. If it is nil, all can.
	Fits func(lifecycle.Facts) bool
}

func (c *Config) foresees() bool { return c.Role == "" }

// Turn is the work on one person at one time.
type Turn struct {
	cfg   *Config
	at    time.Time // the one time that the whole turn plans for
	input Input
	asked *lifecycle.Review // the open review of a step when the turn began

	state
	facts facts // that the step under way has been told
}

// state is all that a step may change.
type state struct {
	record  lifecycle.Record
	step    lifecycle.Step  // under way, or the last
	entries []history.Entry // not saved yet
	due     lifecycle.Due   // set if the turn waits; else the record's dates decide
	outcome Outcome
	clock   time.Time         // of the latest answer
	retried *lifecycle.Review // the open review that the step is taken without, until it saves
}

// Begin starts a turn. Nothing else may change the record until it ends.
func Begin(cfg *Config, r lifecycle.Record, in Input, now time.Time) *Turn {
	return &Turn{cfg: cfg, at: now, input: in, asked: r.Waits.Step, state: state{record: r, clock: now}}
}

// maxSteps ends a turn that something keeps undoing. The longest real sequence
// is the deletion of a person's ordinary account and 20 further ones.
const maxSteps = 50

// errDone ends a turn without failing it: there is no step, or none for now or for this function.
var errDone = errors.New("no further step is taken now")

// Run merges the input, and takes steps until none is left. Its error is a refusal, or one that may pass.
func (t *Turn) Run(answer func(Request) Answer) error {
	err := t.hear()
	if err == nil {
		err = t.settle(t.watchSponsor, answer)
	}
	for steps := 0; err == nil && !t.onlyPlaces(); steps++ {
		if steps == maxSteps {
			return errors.New("the account keeps changing under the worker")
		}
		t.record, t.retried = t.record.Tidy(t.at), nil
		t.step = t.record.Plan(t.at)
		err = t.settle(t.next, answer)
	}
	if errors.Is(err, errDone) {
		return nil
	}
	return err
}

// settle runs a step from its start until it lacks no fact. Its result, and the state that
// it leaves, depend only on the state at that start and on the facts.
func (t *Turn) settle(step func() error, answer func(Request) Answer) error {
	start := t.state
	for t.facts = (facts{answer: answer}); ; t.facts.answers = append(t.facts.answers, answer(t.facts.needed)) {
		t.state, t.facts.answered, t.facts.looked = start, 0, 0
		if err := step(); !lacks(err) {
			return err
		}
	}
}

// next is the state machine. If it lacks a fact, t.facts.needed says which.
func (t *Turn) next() error {
	switch owner := t.step.Action.Owner(); {
	case t.step.Action == lifecycle.None:
		return errDone
	case owner != "" && owner != t.cfg.Role && !t.cfg.foresees():
		t.remark(fmt.Sprintf("the next step is for the %s function", owner))
		return t.waitUntil(lifecycle.DueFor(t.step.Action, t.at))
	}
	return t.unlessPaused(t.take())
}

func (t *Turn) take() error {
	if err := t.awaitHR(); err != nil {
		return err
	}
	// A step is taken as if it had never been asked about, and asks again if the doubt is still there.
	if t.step.Action.Guarded() {
		t.retried, t.record.Waits.Step = t.record.Waits.Step, nil
	}
	switch t.step.Action {
	case lifecycle.Recover:
		return t.recoverIntent()
	case lifecycle.Verify:
		return t.verify()
	case lifecycle.Find:
		return t.find()
	case lifecycle.Create:
		return t.create()
	case lifecycle.Restore:
		return t.remake()
	case lifecycle.Update:
		return t.update()
	case lifecycle.Delete:
		return t.remove()
	case lifecycle.Revoke:
		return t.revoke()
	default:
		return t.unmatched()
	}
}

// unlessPaused lets a step that failed wait for a pause to end, which can outlast its retries.
func (t *Turn) unlessPaused(err error) error {
	if err == nil || isRefusal(err) || lacks(err) || errors.Is(err, errDone) || t.cfg.foresees() || t.record.Urgent() {
		return err
	}
	if !errors.Is(err, ErrPaused) {
		if _, pause := t.ask(CheckPause{}); lacks(pause) {
			return pause
		} else if !errors.Is(pause, ErrPaused) {
			return err
		}
	}
	// The release function leaves the record due until the pause ends.
	t.due, t.outcome.Result = lifecycle.DueFor(t.step.Action, t.at), Paused
	return errDone
}

func (t *Turn) waitUntil(due lifecycle.Due) error {
	t.due, t.outcome.Result = due, Waiting
	return errDone
}
