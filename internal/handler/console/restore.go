package console

import (
	"errors"
	"log/slog"
	"net/http"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/history"
)

type restoredView struct {
	Name, Path string
	Making     bool // whether any account is to be made again
	Paused     bool
	ToDo       []string
}

var restoredPage = newPage[restoredView]("restored.html")

func (v *visit) restore() error {
	a, err := v.prepareAct()
	if err != nil {
		return err
	}
	if a.record.Misspells() != "" { // its page leads to the right id
		return a.changed()
	}
	o, err := operate.PrepareRestoration(v.ctx, v.stack, a.record)
	if err == nil && !v.confirmed() {
		return confirmPage.show(v, "Restore "+a.name+"?", v.restoration(a, o))
	}
	if err == nil {
		err = o.Begin(v.ctx, v.who.Address, a.reason)
	}
	switch {
	case errors.Is(err, history.ErrNothingLost), errors.Is(err, history.ErrForgotten), errors.Is(err, history.ErrOtherID):
		return problem{http.StatusConflict, "There is nothing to restore", v.plain(err.Error()), a.back()}
	case err != nil:
		return explained(err, a.changed())
	}
	v.log.InfoContext(v.ctx, "restored", slog.String("person_id", o.PersonID))
	return restoredPage.show(v, a.name+" is being restored", restoredView{a.name, a.back().Path, len(o.Missing()) > 0, o.Paused, v.plainAll(o.ToDo)})
}

func (c *console) restoration(a act, o *operate.Restoration) confirmation {
	page := a.confirmation("restore")
	page.Lead = "Their departure is undone. That stands while their source says the same, and only a newer departure counts."
	for _, r := range o.Accounts {
		page.Items = append(page.Items, map[bool]string{true: "Keep ", false: "Make again "}[r.State == operate.AccountKept]+account(r.User))
	}
	page.Warnings = c.plainAll(o.Cautions())
	return page
}

func (c *console) plainAll(texts []string) (all []string) {
	for _, text := range texts {
		if text = c.plain(text); text != "" {
			all = append(all, text)
		}
	}
	return all
}
