package console

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"slices"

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
	if err := v.mayAct(decider(r.Kind, r.BulkID != ""), r.Concerns); err != nil {
		return err
	}
	if d.state == lifecycle.Approved && r.Grave && !v.confirmed() {
		return confirmPage.show(v, "Approve this for "+called(r.Name, r.PersonID)+"?", v.approval(r, d))
	}
	if _, err := v.record(v.ctx, r.Cases(), d); err != nil {
		return explained(err, v.reviewGone(r.PersonID))
	}
	if r.BulkID != "" {
		if _, _, err := operate.BulkPart(v.ctx, v.ledger, v.now(), r.BulkID, "", 1); err == nil {
			return v.goTo(bulkPath(r.BulkID) + "?done=partly")
		}
	}
	return v.decided(d)
}

// decided promises nothing that a pause would hold up.
func (v *visit) decided(d decision) error {
	if pause, _ := v.ledger.Paused(v.ctx); pause != nil { // the decision stands, whatever this read does
		return v.goTo("/reviews?done=waits")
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

// decideBulk always asks again, since only then has it read all that the decision covers.
func (v *visit) decideBulk(d decision) error {
	if err := v.mayAct(Operator, nil); err != nil {
		return err
	}
	r, next, err := v.bulkPart("", bulkDecided)
	if err != nil {
		return err
	}
	cases := slices.DeleteFunc(slices.Clone(r.People), func(c operate.Case) bool { return c.Concerns(v.names()) })
	changed := problem{http.StatusConflict, "This review has changed since you saw it", "Nothing was done. Look at it again.", link{reviewPath(r), "See the review"}}
	switch seal := operate.SealOf(cases); {
	case len(cases) == 0:
		return errOwnAccount
	case !v.confirmed():
		page := v.bulkConfirmation(r, cases, d, next != "")
		page.Fields = append(page.Fields, hidden{"seal", seal})
		verb := map[lifecycle.ReviewState]string{lifecycle.Approved: "Approve", lifecycle.Rejected: "Reject"}[d.state]
		return confirmPage.show(v, verb+" this for "+people(len(cases), false)+"?", page)
	case v.field("seal") != seal:
		return changed
	}
	switch done, err := v.record(v.ctx, cases, d); {
	case done == 0:
		return explained(err, changed)
	case done < len(r.People) || next != "":
		return v.goTo(reviewPath(r) + "?done=partly")
	}
	return v.decided(d)
}

func (c *console) bulkConfirmation(r operate.Review, cases []operate.Case, d decision, more bool) confirmation {
	page := confirmation{Lead: c.plain(r.Reject), Action: reviewPath(r), Back: reviewPath(r), Fields: d.fields()}
	if d.state == lifecycle.Approved {
		page.Lead, page.Final = sentence(operate.Effects(cases)), slices.ContainsFunc(cases, func(c operate.Case) bool { return c.Delete })
	}
	if len(cases) < len(r.People) {
		page.Warnings = append(page.Warnings, "Your own account is among them. It is left out, and waits for a colleague.")
	}
	if more {
		page.Warnings = append(page.Warnings, "More people are waiting. The console decides on "+number(bulkDecided)+" at a time, and then shows you the rest.")
	}
	return page
}
