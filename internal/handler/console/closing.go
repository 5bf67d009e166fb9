package console

import (
	"errors"
	"log/slog"
	"net/http"
	"strconv"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

const removalsShown = 200

func (v *visit) startCertification() error {
	if err := v.mayAct(Operator, nil); err != nil {
		return err
	}
	c, err := certify.New(strings.TrimSpace(v.field("name")), strings.TrimSpace(v.field("due")), v.who.Address, v.now())
	if err != nil {
		advice := []string{"Nothing was done."}
		for cause := range strings.Lines(err.Error()) {
			advice = append(advice, sentence(strings.TrimSpace(cause)))
		}
		return problem{http.StatusBadRequest, "That name or date cannot be used", strings.Join(advice, " "), toCertifications}
	}
	err = operate.StartCertification(v.ctx, v.stack, c)
	if errors.Is(err, ledger.ErrNameUsed) {
		return problem{http.StatusConflict, "There is a certification of that name already", "Nothing more was done. A name can be used only once.", toCertifications}
	}
	return v.moved(c, certify.Starting, err)
}

// moved ends a request that has taken c to a state, unless err says otherwise.
func (v *visit) moved(c certify.Certification, to certify.State, err error) error {
	if errors.Is(err, ledger.ErrMovedOn) {
		return problem{http.StatusConflict, "That has been done, or the removals have changed", "Nothing more was done. Look at it again.", link{certificationPath(c), "See the certification"}}
	}
	if err != nil {
		return err
	}
	v.log.InfoContext(v.ctx, "certification", slog.String("certification", c.Name), slog.String("state", string(to)))
	return v.goTo(certificationPath(c))
}

// managed returns the certification in the path, if the visitor may move it on.
func (v *visit) managed() (certify.Certification, error) {
	if err := v.mayAct(Operator, nil); err != nil {
		return certify.Certification{}, err
	}
	return v.findCertification()
}

// closeCertification is open to an operator whose own account is to go, since someone else has decided that.
func (v *visit) closeCertification() error {
	c, err := v.managed()
	switch {
	case err != nil:
		return err
	case c.State != certify.Open:
		return notOpen(c)
	case errors.Is(operate.CanClose(v.stack, c), operate.ErrRemovesNothing):
		return errDryRun
	case !v.confirmed():
		removals, err := operate.Removals(v.ctx, v.stack, c, removalsShown)
		if err != nil {
			return err
		}
		return confirmPage.show(v, "Close "+c.Name+"?", v.closing(c, removals))
	}
	if c.Edits, err = strconv.Atoi(v.field("edits")); err != nil {
		return errBadForm
	}
	return v.moved(c, certify.Closing, operate.CloseCertification(v.ctx, v.stack, c, v.who.Address))
}

func (v *visit) closing(c certify.Certification, removals []certify.Item) confirmation {
	page := confirmation{
		Lead:   "No decision can be changed afterwards, and the evidence is written. No account is to be removed.",
		Action: certificationPath(c) + "/close", Back: certificationPath(c), Fields: []hidden{{"edits", strconv.Itoa(c.Edits)}}, Final: c.Remove > 0,
	}
	if page.Final {
		page.Lead = "No decision can be changed afterwards, and the evidence is written. " + count(c.Remove, "account is", "accounts are") + " to be removed:"
	}
	for _, i := range removals {
		line := itemName(i) + ", as decided by " + operator(i.Decision.By) + ": “" + clip(i.Decision.Note, 300) + "”"
		if i.Protected != "" {
			line += " It is protected, and has to be removed by hand."
		}
		page.Items = append(page.Items, line)
	}
	if more := c.Remove - len(removals); more > 0 {
		page.Warnings = append(page.Warnings, count(more, "more account is", "more accounts are")+" removed too. The command \"helixprov certify list "+c.Name+"\" shows them all.")
	}
	if n := c.Unanswered(); n > 0 {
		warning := count(n, "account is unanswered. It stays, and the report names it.", "accounts are unanswered. They stay, and the report names them.")
		if v.now().Before(c.Deadline) {
			warning += " Deciders were given until " + v.lastDay(c.Deadline).Format("2 January 2006") + "."
		}
		page.Warnings = append(page.Warnings, warning)
	}
	return page
}

// advanceCertification asks again for what is under way, and so orders nothing new.
func (v *visit) advanceCertification() error {
	c, err := v.managed()
	if err != nil {
		return err
	}
	if c.State != certify.Starting && c.State != certify.Closing {
		return v.goTo(certificationPath(c))
	}
	if err := operate.Advance(v.ctx, v.stack, c); err != nil {
		return err
	}
	return v.goTo(certificationPath(c) + "?done=asked")
}

func (v *visit) cancelCertification() error {
	c, err := v.managed()
	switch {
	case err != nil:
		return err
	case c.State != certify.Open && c.State != certify.Starting:
		return notOpen(c)
	case !v.confirmed():
		return confirmPage.show(v, "Cancel "+c.Name+"?", confirmation{
			Lead:     "This is for one that was started by mistake. No account is removed, and no evidence is written.",
			Warnings: []string{"Its decisions, " + number(c.Keep+c.Remove) + " so far, are lost, and its name cannot be used again."},
			Action:   certificationPath(c) + "/cancel", Back: certificationPath(c),
		})
	}
	return v.moved(c, certify.Cancelled, operate.CancelCertification(v.ctx, v.stack, c, v.who.Address))
}
