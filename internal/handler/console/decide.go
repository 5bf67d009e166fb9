package console

import (
	"cmp"
	"context"
	"log/slog"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// decision is the form of a review's page.
type decision struct {
	state lifecycle.ReviewState
	note  string
}

func (d decision) fields() []hidden { return []hidden{{"decision", string(d.state)}, {"note", d.note}} }

func (v *visit) decide() error {
	note, err := v.remark("note")
	d := decision{lifecycle.ReviewState(v.field("decision")), note}
	switch {
	case err != nil:
		return err
	case d.state != lifecycle.Approved && d.state != lifecycle.Rejected:
		return errBadForm
	case isBulk(v.r.PathValue("id")):
		return v.decideBulk(d)
	}
	r, err := v.findReview()
	if err != nil {
		return err
	}
	if err := v.mayAct(decider(r.Kind, false), r.Concerns); err != nil {
		return err
	}
	if d.state == lifecycle.Approved && r.Grave && !v.confirmed() {
		return confirmPage.show(v, "Approve this for "+called(r.Name, r.PersonID)+"?", v.approval(r, d))
	}
	if _, err := v.record(v.ctx, r.Cases(), d); err != nil {
		return explained(err, v.reviewGone(r.PersonID))
	}
	return v.goTo("/reviews?done=" + string(d.state))
}

func (c *console) approval(r operate.Review, d decision) confirmation {
	page := confirmation{Lead: c.plain(r.Approve), Final: r.Delete, Action: reviewPath(r), Back: reviewPath(r), Fields: d.fields()}
	if r.Account != nil {
		page.Items = append(page.Items, account(*r.Account))
	}
	for _, u := range r.Further {
		page.Items = append(page.Items, account(u))
	}
	return page
}

// record stores a decision on each case, and returns how many it has stored, and the first failure.
func (v *visit) record(ctx context.Context, cases []operate.Case, d decision) (done int, err error) {
	operate.Decide(ctx, v.ledger, cases, d.state, v.who.Address, d.note, func(made operate.Decision) {
		if err = cmp.Or(err, made.Err); made.Err == nil {
			done++
		}
	})
	if done == 0 {
		return 0, cmp.Or(err, ctx.Err())
	}
	v.log.InfoContext(ctx, "decided", slog.String("review", v.r.PathValue("id")), slog.String("decision", string(d.state)), slog.Int("people", done))
	return done, err
}
