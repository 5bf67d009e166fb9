package console

import (
	"errors"
	"log/slog"
	"net/http"
	"slices"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

// assign asks for the address on a page of its own, since Enter in a field of the list's form would press Keep.
func (v *visit) assign() error { return v.onChoice(v.giveAway) }

func (v *visit) giveAway(c choice) error {
	to, mistyped := certify.ParseDecider(v.field("to"))
	if len(c.items) == 0 {
		return v.givenAlready(c, to)
	}
	page, title := c.confirmation("assign"), "Give "+count(len(c.items), "account", "accounts")+" to someone else?"
	page.Lead = "Whoever you name then finds these in their own list. A decision that has been made stays, and they can change it."
	page.Ask = &question{Name: "to", Label: "Their address", Hint: "The one that they sign in with, or the word " + certify.Operators + ".", Value: clip(v.field("to"), 254), Most: 254}
	again := func(problem string) error {
		page.Ask.Problem = problem + " Nothing was done yet."
		return confirmPage.write(v, http.StatusBadRequest, title, page)
	}
	if !v.confirmed() {
		return confirmPage.show(v, title, page)
	}
	if mistyped != nil {
		return again("Give one address, without a name.")
	}
	to, err := operate.FindDecider(v.ctx, v.stack, to)
	switch own := slices.IndexFunc(c.items, func(i certify.Item) bool { return i.IsOwn(to.Address) }); {
	case errors.Is(err, operate.ErrDeciderLeft):
		return again("The person with that address has left.")
	case err != nil:
		return err
	case own >= 0:
		return again("Nobody decides on their own account, and this one is theirs: " + itemName(c.items[own]) + ".")
	case to.Address != "" && to.PersonID == "" && v.field("unknown") != to.Address:
		page.Fields = append(page.Fields, hidden{"unknown", to.Address})
		page.Warnings = []string{"Nobody on record has the address " + to.Address + ". If it is mistyped, correct it. If it is right, as for an outside auditor, confirm once more."}
		return confirmPage.show(v, title, page)
	}
	if to.Address != c.decider.Address { // or the operators' accounts would lose the reason why they are theirs
		if err := operate.Assign(v.ctx, v.stack, c.Certification, c.items, to); err != nil {
			return err
		}
	}
	v.log.InfoContext(v.ctx, "assigned", slog.String("certification", c.Name), slog.Int("accounts", len(c.items)))
	return v.goTo(c.path("assigned"))
}

// givenAlready answers a second press as it did the first.
func (v *visit) givenAlready(c choice, to certify.Decider) error {
	switch there, err := operate.OnDesk(v.ctx, v.stack, c.Certification, to, c.userIDs); {
	case err != nil:
		return err
	case v.confirmed() && len(there) == len(c.revisions):
		return v.goTo(c.path("assigned"))
	}
	return c.elsewhere()
}
