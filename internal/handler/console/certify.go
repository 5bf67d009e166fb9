package console

import (
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

// choice is the accounts that a desk's form is about.
type choice struct {
	desk
	values    []string       // as the form has them
	userIDs   []string       // in the same order
	revisions map[string]int // as they were shown, by user id
	items     []certify.Item // as they are, if they are still on the desk
}

// onChoice reads what a form has chosen, and acts on it. If that meets another change, as when a button is pressed twice, it does both again.
func (v *visit) onChoice(act func(choice) error) error {
	for attempt := 1; ; attempt++ {
		c, err := v.choice()
		if err == nil {
			err = act(c)
		}
		switch {
		case errors.Is(err, ledger.ErrMovedOn) && attempt < 3:
		case errors.Is(err, ledger.ErrMovedOn):
			return c.refusal(http.StatusConflict, "Someone else is changing this list", "Only a part may have been done. Look at it again.")
		case errors.Is(err, certify.ErrOwnAccount):
			return c.refusal(errOwnAccount.status, errOwnAccount.Title, errOwnAccount.Advice)
		default:
			return err
		}
	}
}

func (v *visit) choice() (c choice, err error) {
	if c.Certification, err = v.findCertification(); err != nil {
		return c, err
	}
	if c.desk, err = v.deskOf(c.Certification, v.field("desk"), v.field("after")); err != nil {
		return c, err
	}
	if c.State != certify.Open {
		return c, notOpen(c.Certification)
	}
	c.values, c.revisions = v.r.PostForm["account"], map[string]int{}
	if v.field("which") == "unanswered" {
		c.values = v.r.PostForm["unanswered"]
	}
	if len(c.values) == 0 {
		return c, c.refusal(http.StatusBadRequest, "No account was ticked", "Nothing was done. Tick the box beside each account that you mean.")
	}
	for _, value := range c.values {
		revision, id, _ := strings.Cut(value, ":")
		if c.revisions[id], err = strconv.Atoi(revision); err != nil || len(c.values) > deskOnPage {
			return c, errBadForm
		}
		c.userIDs = append(c.userIDs, id)
	}
	c.items, err = operate.OnDesk(v.ctx, v.stack, c.Certification, c.decider, c.userIDs)
	return c, err
}

func notOpen(c certify.Certification) problem {
	return problem{http.StatusConflict, "This certification is " + string(c.State), "Nothing was done, since that needs one that is open.", link{certificationPath(c), "See the certification"}}
}

func (d desk) refusal(status int, title, advice string) problem {
	return problem{status, title, advice, link{d.path(""), "Back to the list"}}
}

// elsewhere is the same for another decider's account as for one that does not exist.
func (d desk) elsewhere() problem {
	return d.refusal(http.StatusNotFound, "That account is not on this list", "Nothing was done. An operator may have given it to someone else.")
}

// one returns the only account of a choice. It must be as it was shown, or have the decision already.
func (c choice) one(word certify.Word, note string) (i certify.Item, err error) {
	if len(c.values) > 1 {
		return i, errBadForm
	}
	if len(c.items) == 0 {
		return i, c.elsewhere()
	}
	i = c.items[0]
	if repeated := i.Decision.Word == word && (note == "" || note == i.Decision.Note); !repeated && i.Revision != c.revisions[i.User.ID] {
		return i, c.refusal(http.StatusConflict, "This account's decision has changed since you saw it", "Nothing was done. Look at it again.")
	}
	return i, nil
}

// confirmation begins a second page that repeats the choice.
func (c choice) confirmation(act string) confirmation {
	page := confirmation{Action: certificationPath(c.Certification) + "/" + act, Back: c.path(""), Fields: c.fields()}
	for _, value := range c.values {
		page.Fields = append(page.Fields, hidden{"account", value})
	}
	for _, i := range c.items {
		page.Items = append(page.Items, itemName(i))
	}
	return page
}

func (v *visit) certify(c choice, items []certify.Item, word certify.Word, note string) error {
	err := operate.Certify(v.ctx, v.stack, c.Certification, items, certify.Decision{Word: word, By: v.who.Address, Note: note}, v.names()...)
	if err == nil {
		v.log.InfoContext(v.ctx, "certified", slog.String("certification", c.Name), slog.String("decision", string(word)), slog.Int("accounts", len(items)))
	}
	return err
}

func (v *visit) keep() error {
	if v.field("which") != "" {
		return v.onChoice(v.keepMany)
	}
	return v.onChoice(func(c choice) error {
		i, err := c.one(certify.Keep, "")
		if err == nil {
			err = v.certify(c, c.items, certify.Keep, "")
		}
		if err != nil {
			return err
		}
		return v.goTo(c.place(i, "kept"))
	})
}

// keepMany overturns no removal: that takes the account's own button.
func (v *visit) keepMany(c choice) error {
	if len(c.items) == 0 {
		return c.elsewhere()
	}
	items := slices.DeleteFunc(c.items, func(i certify.Item) bool { return i.Decision.Word == certify.Remove || i.IsOwn(v.names()...) })
	if err := v.certify(c, items, certify.Keep, ""); err != nil {
		return err
	}
	if len(items) < len(c.revisions) {
		return v.goTo(c.path("kept-some"))
	}
	return v.goTo(c.path("kept"))
}

func (v *visit) remove() error {
	reason, err := v.remark("reason")
	if err != nil {
		return err
	}
	return v.onChoice(func(c choice) error {
		i, err := c.one(certify.Remove, reason)
		switch {
		case err != nil:
			return err
		case i.IsOwn(v.names()...):
			return certify.ErrOwnAccount
		case !v.confirmed() || reason == "":
			return v.askReason(c, i)
		}
		if err := v.certify(c, c.items, certify.Remove, reason); err != nil {
			return err
		}
		return v.goTo(c.place(i, "to-remove"))
	})
}

func (v *visit) askReason(c choice, i certify.Item) error {
	page, status := c.confirmation("remove"), http.StatusOK
	page.Lead = "Nothing is deleted until an operator closes this certification, and you can change your decision until then. At closing, this account is deleted:"
	page.Back, page.Final = c.place(i, ""), i.Protected == ""
	page.Ask = &question{Name: "reason", Label: "Reason", Hint: "Auditors read it. For example: has moved to a team that does not use Helix.", Most: 1000}
	if i.Protected != "" {
		page.Lead = "Nothing is deleted until an operator closes this certification, and you can change your decision until then. The report will say that this account must go:"
		page.Warnings = []string{protectedWords}
	}
	if v.confirmed() {
		page.Ask.Problem, status = "A removal needs a reason. Nothing was done yet.", http.StatusBadRequest
	}
	return confirmPage.write(v, status, "Remove this account?", page)
}
