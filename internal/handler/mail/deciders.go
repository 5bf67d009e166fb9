package mail

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/mail"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

const (
	// retryAfter puts a mail that failed behind the others, so that one bad address holds nobody up.
	retryAfter  = time.Hour
	maxFailures = 5

	// sendTime is what one mail may need. Those that are left wait for the next run.
	sendTime = 10 * time.Second

	maxCounted = 500
)

// tellDeciders sends the mails that certifications owe, and returns how many.
func (m mailer) tellDeciders(ctx context.Context) (sent int, err error) {
	var failures []error
	known := map[string]certify.Certification{}
	err = m.ledger.EachOwed(ctx, m.now(), func(o ledger.Owed) bool {
		var told bool
		var err error
		c, ok := known[o.Certification]
		if !ok {
			if c, err = m.ledger.Certification(ctx, o.Certification); errors.Is(err, ledger.ErrNoCertification) {
				err = nil
			}
		}
		if err == nil {
			known[o.Certification] = c
			told, err = m.tell(ctx, c, o)
		}
		if told {
			sent++
		} else if err != nil && !errors.Is(err, ledger.ErrMailTaken) {
			failures = append(failures, err)
		}
		deadline, _ := ctx.Deadline()
		return len(failures) < maxFailures && time.Until(deadline) > sendTime
	})
	return sent, errors.Join(append(failures[:min(len(failures), 1)], err)...)
}

// tell sends nothing to someone who has nothing left to answer.
func (m mailer) tell(ctx context.Context, c certify.Certification, o ledger.Owed) (told bool, err error) {
	switch c.State {
	case certify.Starting:
		return false, nil
	case certify.Open:
	default:
		return false, m.ledger.Settle(ctx, o)
	}
	items, more, err := m.ledger.ItemsOf(ctx, c.Name, o.Desk, "", maxCounted)
	if err != nil {
		return false, err
	}
	to := m.to
	if len(items) > 0 && items[0].Decider.Address != "" {
		to = []string{items[0].Decider.Address}
	}
	open := len(slices.DeleteFunc(items, func(i certify.Item) bool { return i.Decision.Word != "" }))
	if open == 0 && !more || len(to) == 0 {
		return false, m.ledger.Settle(ctx, o)
	}
	if o, err = m.ledger.PutOff(ctx, o, m.now().Add(retryAfter)); err == nil {
		err = m.sender.Send(ctx, to, m.invitation(c, o, open, more))
	}
	if err != nil {
		return false, err
	}
	return true, m.ledger.Settle(ctx, o)
}

// invitation names nobody, since an address from HR's data may be wrong.
func (m mailer) invitation(c certify.Certification, o ledger.Owed, open int, more bool) mail.Message {
	accounts, due := count(open, "Helix account", "Helix accounts"), c.Deadline.Add(-time.Nanosecond).In(m.zone).Format("2 January 2006")
	if more {
		accounts = "Helix accounts"
	}
	subject, whose := fmt.Sprintf("Please check %s by %s", accounts, due), "As a manager or sponsor, or because an operator has asked you, you answer for some Helix accounts."
	if o.Reminder {
		subject = fmt.Sprintf("Reminder: %s still to check by %s", accounts, due)
	}
	if o.Desk == ledger.DeskOf("") {
		whose = "Some Helix accounts have no manager or sponsor who could answer for them. An operator decides on those, or gives them to someone who knows."
	}
	how := mail.Paragraph{Text: "Replying to this mail decides nothing.", Link: m.link("Check the accounts", "/certifications/"+c.Name)}
	if m.console == "" {
		how.Text += " Whoever runs helixprov can send you the list, and takes it back with: helixprov certify decide " + c.Name
	}
	return mail.Message{Subject: subject, Paragraphs: []mail.Paragraph{
		{Title: "Certification " + c.Name, Text: whose},
		{Text: "Say of each whether to keep or remove it, by " + due + ". An account without an answer stays, and is reported to the auditors as unanswered."},
		how,
	}}
}
