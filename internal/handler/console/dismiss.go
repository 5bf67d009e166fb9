package console

import (
	"log/slog"
	"net/http"
	"net/url"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

var errDryRun = problem{http.StatusConflict, "This is a trial run", "No account is made or deleted until your IT team ends it.", toOverview}

// act is a dismissal or a restoration, as far as the two are alike.
type act struct {
	record lifecycle.Record
	name   string
	reason string
}

// prepareAct checks the form of an act on the person in the path. A confirmation holds only while their record is as it was shown.
func (v *visit) prepareAct() (a act, err error) {
	if a.record, err = v.findPerson(); err != nil {
		return a, err
	}
	if err := v.mayAct(Operator, concerns(a.record)); err != nil {
		return a, err
	}
	a.name = nameOf(a.record, v.now())
	switch a.reason, err = v.remark("reason"); {
	case err != nil:
		return a, err
	case v.stack.IsDryRun():
		return a, errDryRun
	case a.reason == "":
		return a, problem{http.StatusBadRequest, "Say why", "Nothing was done. The history keeps the reason, for auditors and for your colleagues.", a.back()}
	case v.confirmed() && v.field("seal") != operate.SealOfRecord(a.record):
		return a, a.changed()
	}
	return a, nil
}

func (a act) back() link {
	return link{personPath(a.record.ID, "", nil), "See how things stand for this person"}
}

func (a act) changed() problem {
	return problem{http.StatusConflict, "That has been done, or things have changed", "Nothing more was done.", a.back()}
}

func (a act) confirmation(verb string) confirmation {
	return confirmation{
		Action: personPath(a.record.ID, verb, nil), Back: a.back().Path,
		Fields: []hidden{{"reason", a.reason}, {"seal", operate.SealOfRecord(a.record)}},
	}
}

// canDismiss is false where there is nothing left to end.
func canDismiss(r lifecycle.Record, now time.Time) bool {
	return r.KnownAs() == "" && !r.Urgent() && (len(r.Accounts()) > 0 || r.Want(now) != lifecycle.Absent)
}

func (v *visit) dismiss() error {
	a, err := v.prepareAct()
	if err != nil {
		return err
	}
	if !canDismiss(a.record, v.now()) {
		return a.changed()
	}
	d, err := operate.PrepareDismissal(v.stack, a.record)
	if err != nil {
		return err
	}
	if !v.confirmed() {
		return confirmPage.show(v, "Dismiss "+a.name+"?", dismissal(a, d))
	}
	d.Reason = a.reason
	if err := d.Begin(v.ctx, v.who.Address); err != nil {
		return explained(err, a.changed())
	}
	v.log.InfoContext(v.ctx, "dismissed", slog.String("person_id", d.PersonID))
	return v.goTo(personPath(d.PersonID, "", url.Values{"done": {"dismissed"}}))
}

func dismissal(a act, d *operate.Dismissal) confirmation {
	page := a.confirmation("dismiss")
	page.Lead, page.Final = "They are recorded as having left, whatever HR or the identity provider says. These accounts are deleted at once, even during a pause:", true
	for _, r := range d.Accounts {
		if r.Protected == "" {
			page.Items = append(page.Items, account(r.User))
		} else {
			page.Warnings = append(page.Warnings, account(r.User)+" is protected, and stays.")
		}
	}
	if len(page.Items) == 0 {
		page.Lead = "They are recorded as having left, whatever HR or the identity provider says. No account that can be deleted is linked to them."
	}
	if a.record.Ordinary() == nil {
		page.Warnings = append(page.Warnings, "If an account that is linked to nobody has both their name and their address, it is deleted too.")
	}
	return page
}
