package mail

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/mail"
	"github.com/helixprov/helixprov/internal/rule/digest"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/why"
)

// describe gives each named review a paragraph, and takes out of d's counts those that have ended.
func (m mailer) describe(ctx context.Context, d digest.Digest, now time.Time) (digest.Digest, []mail.Paragraph, error) {
	var lines []mail.Paragraph
	for _, named := range d.Named {
		if named.BulkID != "" {
			lines = append(lines, m.ofBulk(named))
			continue
		}
		r, err := m.ledger.Get(ctx, named.PersonID)
		if err != nil {
			return d, nil, err
		}
		r = r.Tidy(now)
		open := slices.DeleteFunc(r.Reviews(), func(v lifecycle.Review) bool { return v.Kind != named.Kind || v.BulkID != "" })
		switch {
		case len(open) > 0: // two of one kind share a marker
			lines = append(lines, m.ofPerson(r, slices.MaxFunc(open, func(a, b lifecycle.Review) int { return a.At.Compare(b.At) }), named.New, now))
		case named.New:
			d.New--
		default:
			d.Old--
		}
	}
	return d, lines, nil
}

const forOperators = " An operator decides."

func (m mailer) ofPerson(r lifecycle.Record, v lifecycle.Review, isNew bool, now time.Time) mail.Paragraph {
	p := r.Proposal(v, now)
	text := why.Question(v)
	if p.Delete {
		text += " Approving deletes the account."
	}
	if v.Kind == lifecycle.RemovalLimit {
		text += forOperators
	}
	if !isNew {
		text += " It has waited since " + v.At.In(m.zone).Format("2 January") + "."
	}
	return mail.Paragraph{
		Title: fmt.Sprintf("%.100s", cmp.Or(r.Called(now), lifecycle.JoinNames(p.Person), p.Account.PrincipalID, p.Person.Email, r.UserName, "Person "+r.ID)),
		Text:  text,
		Link:  m.link("Open the review", "/reviews/"+p.ID+"?person="+url.QueryEscape(r.ID)),
	}
}

func (m mailer) ofBulk(v digest.Review) mail.Paragraph {
	text, path := why.Question(lifecycle.Review{Kind: v.Kind}), "/reviews/"+url.PathEscape(v.BulkID)
	if v.Deletions > 0 {
		text += " Approving deletes the accounts of " + people(v.Deletions) + "."
	}
	if text += forOperators; !v.New {
		text += " It has waited for over a day."
	}
	return mail.Paragraph{Title: people(v.People) + " in one review", Text: text, Link: m.link("Open the review", path)}
}

// message has no name in its subject, which shows on locked screens and in mail servers' logs.
func (m mailer) message(d digest.Digest, lines []mail.Paragraph) mail.Message {
	var counts []string
	if d.New > 0 {
		counts = append(counts, count(d.New, "new review", "new reviews"))
	}
	if d.Old > 0 {
		counts = append(counts, count(d.Old, "review", "reviews")+" waiting for over a day")
	}
	first := mail.Paragraph{Text: "These questions about Helix accounts need an answer. Until then, a joiner may have no account, and a leaver keeps theirs."}
	if more := d.New + d.Old - len(lines); more > 0 {
		lines = append(lines, mail.Paragraph{Text: fmt.Sprintf("… and %d more.", more)})
	}
	last := mail.Paragraph{Text: "Replying to this mail decides nothing.", Link: m.link("See all reviews", "/reviews")}
	if m.console == "" {
		last.Text += " Whoever runs helixprov can see and answer them with: helixprov review list"
	}
	return mail.Message{Subject: "Helix accounts: " + strings.Join(counts, ", and "), Paragraphs: slices.Concat([]mail.Paragraph{first}, lines, []mail.Paragraph{last})}
}

func (m mailer) link(label, path string) mail.Link {
	if m.console == "" {
		return mail.Link{}
	}
	return mail.Link{Label: label, URL: m.console + path}
}

func people(n int) string { return count(n, "person", "people") }

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
