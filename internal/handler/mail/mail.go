// Package mail is the function that tells people of open reviews and certifications. It is one of its own, so that
// no failure to send can stop any work. Package digest decides what is due.
package mail

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/mail"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/rule/digest"
)

// As in template.yaml. A run has ended before the next is due.
const (
	Every   = 5 * time.Minute
	Timeout = 2 * time.Minute
)

// Tick is the schedule's payload, which is ignored.
type Tick struct{}

// Report is the function's reply.
type Report struct {
	New      int    `json:"new"`                // reviews that a mail has told of
	Old      int    `json:"reminded"`           // or reminded of
	Deciders int    `json:"deciders,omitempty"` // mails about certifications
	Problem  string `json:"problem,omitempty"`
}

type mailer struct {
	ledger  *ledger.Ledger
	sender  mail.Sender
	to      []string
	console string // its address; empty if the stack has none
	zone    *time.Location
	log     *slog.Logger
	metrics metric.Writer
	now     func() time.Time
}

// New returns the function's handler.
func New(env function.Env) (function.Handler[Tick, Report], error) {
	settings := env.Settings()
	m := mailer{
		ledger:  ledger.FromEnv(env, settings),
		sender:  mail.NewSender(env.AWS, settings.Required("MAIL_FROM")),
		to:      mail.Addresses(settings.Text("REVIEW_MAIL_TO", "")),
		console: settings.Text("CONSOLE_URL", ""),
		zone:    settings.Zone(),
		log:     env.Logger(),
		metrics: metric.NewWriter(env),
		now:     env.Now,
	}
	return m.handle, settings.Err()
}

// handle returns no error, since the next run is the retry, and one alarm is enough.
func (m mailer) handle(ctx context.Context, _ Tick) (Report, error) {
	work, _, cancel := function.Budget(ctx)
	defer cancel()
	sent, errReviews := m.tellReviewers(ctx, work)
	if errors.Is(errReviews, ledger.ErrMailTaken) {
		errReviews = nil
	}
	deciders, errDeciders := m.tellDeciders(work)
	report := Report{New: sent.New, Old: sent.Old, Deciders: deciders}
	if !sent.IsEmpty() || deciders > 0 {
		m.log.InfoContext(ctx, "mailed", slog.Int("new", sent.New), slog.Int("reminded", sent.Old), slog.Int("deciders", deciders))
	}
	if err := errors.Join(errReviews, errDeciders); err != nil {
		report.Problem = err.Error()
		m.log.ErrorContext(ctx, "cannot mail", slog.String("error", report.Problem))
		m.metrics.Write(metric.Counts{metric.MailsFailed: 1})
	}
	return report, nil
}

// tellReviewers sends first and notes that afterwards, so that a crash in between repeats a mail and loses none.
func (m mailer) tellReviewers(ctx, work context.Context) (sent digest.Digest, err error) {
	if len(m.to) == 0 {
		return sent, nil
	}
	now := m.now().In(m.zone)
	state, err := m.ledger.Mailed(work)
	if err != nil || now.Before(state.SendingUntil) {
		return sent, err
	}
	marks, failure := m.ledger.Marks(work)
	due := digest.Decide(state.Last, now, marks)
	if err := failure(); err != nil {
		return sent, err
	}
	due, lines, err := m.describe(work, due, now)
	if err != nil || due.IsEmpty() {
		return sent, err
	}

	// A schedule can fire twice. This also keeps a ledger that takes no writes from causing a mail at every run.
	state.SendingUntil = now.Add(Timeout)
	if err := m.ledger.NoteMailed(work, &state); err != nil {
		return sent, err
	}
	if err := m.sender.Send(work, m.to, m.message(due, lines)); err != nil {
		return sent, err
	}
	state.Last, state.SendingUntil = digest.Last{Looked: now, Sent: m.now()}, time.Time{}
	return due, m.ledger.NoteMailed(ctx, &state)
}
