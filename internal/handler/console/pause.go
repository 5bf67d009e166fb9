package console

import (
	"errors"
	"net/http"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
)

func (v *visit) pause() error {
	if err := v.mayAct(Operator, nil); err != nil {
		return err
	}
	reason, err := v.remark("reason")
	if err != nil {
		return err
	}
	if _, _, err := operate.Pause(v.ctx, v.ledger, v.who.Address, reason); err != nil {
		return err
	}
	return v.goTo("/?done=paused")
}

var (
	errNotPaused  = problem{http.StatusConflict, "Changes are not paused", "Someone has ended the pause already.", toOverview}
	errOtherPause = problem{http.StatusConflict, "What is waiting has changed", "Nothing was done. Look at it again.", toOverview}
	errRestoring  = problem{
		http.StatusConflict, "The records are being restored from a backup",
		"Until that has finished, people are missing from them, and the pause must stay. Ask your IT team.", toOverview,
	}
)

func (v *visit) resume() error {
	if err := v.mayAct(Operator, nil); err != nil {
		return err
	}
	r, err := operate.PrepareResumption(v.ctx, v.ledger)
	switch {
	case errors.Is(err, ledger.ErrNotPaused):
		return errNotPaused
	case err != nil:
		return err
	case r.Restoring != "":
		return errRestoring
	}
	due, err := operate.DueLeavers(v.ctx, v.ledger, v.now())
	if err != nil {
		return err
	}
	switch seal := operate.Seal(r.At.String(), due.Seal()); {
	case !v.confirmed():
		return confirmPage.show(v, "End the pause?", resumption(due, seal))
	case v.field("seal") != seal:
		return errOtherPause
	}
	if err := r.Finish(v.ctx, v.who.Address); err != nil && !errors.Is(err, ledger.ErrNotPaused) {
		return err
	}
	return v.goTo("/?done=resumed")
}

func resumption(due operate.Coming, seal string) confirmation {
	c := confirmation{
		Lead:   "All that was waiting is then carried out. No linked account of a leaver is waiting to be deleted.",
		Action: "/resume", Back: "/", Fields: []hidden{{"seal", seal}}, Final: len(due.Leavers) > 0 || due.More,
	}
	if c.Final {
		c.Lead = "All that was waiting is then carried out. The accounts of these people are deleted, unless a further doubt or the hourly limit holds them:"
	}
	for _, m := range due.Leavers {
		c.Items = append(c.Items, called(m.Name, m.PersonID))
	}
	if due.More {
		c.Warnings = []string{"More is waiting than this page can look through, so other accounts may be deleted too. Your IT team can list all of it first."}
	}
	return c
}
