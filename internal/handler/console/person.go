package console

import (
	"net/http"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

type personView struct {
	Name, Why string
	Facts     []fact
	Accounts  []helix.User
	Reviews   []reviewLine
	History   []entryView
	Older     int // entries that are not shown

	Dismiss, Restore string // the paths of the acts that the visitor is offered
}

var personPage = newPage[personView]("person.html")

// findPerson returns the record of the id in the path. See [personPath].
func (v *visit) findPerson() (lifecycle.Record, error) {
	id := v.r.PathValue("id")
	if id == "-" {
		id = v.query("id")
	}
	r, err := v.ledger.Get(v.ctx, id)
	if err == nil && !operate.Known(r) && len(r.Rulings) == 0 {
		err = problem{http.StatusNotFound, "Nobody has that id", "Try their name or their address.", toSearch}
	}
	return r, err
}

func (v *visit) person() error {
	r, err := v.findPerson()
	if err != nil {
		return err
	}
	p, err := operate.Describe(v.ctx, v.stack, r)
	if err != nil {
		return err
	}
	page := personView{Name: nameOf(r, v.now()), Why: clip(p.Why, 1500), Facts: v.factsOf(r, p), Accounts: r.Accounts()}
	for _, review := range p.Reviews {
		line := v.lineOf(review.Part(review.Cases()[0]))
		line.Name = topics[review.Kind]
		page.Reviews = append(page.Reviews, line)
	}
	page.History, page.Older = v.historyOf(p.History)
	if v.mayAct(Operator, concerns(r)) == nil && !v.stack.IsDryRun() {
		if canDismiss(r, v.now()) {
			page.Dismiss = personPath(r.ID, "dismiss", nil)
		}
		if p.Undoable && r.Misspells() == "" {
			page.Restore = personPath(r.ID, "restore", nil)
		}
	}
	return personPage.show(v, page.Name, page)
}

func concerns(r lifecycle.Record) func([]string) bool {
	return func(names []string) bool { return operate.GoesByAny(r.Handles(), names) }
}

func (c *console) factsOf(r lifecycle.Record, p operate.Person) []fact {
	facts := []fact{
		{Label: "Standing", Value: standing(p.Standing)}, {Label: "Address", Value: p.Email},
		{Label: "Job title", Value: p.Title}, {Label: "Department", Value: p.Department}, {Label: "Manager", Value: p.Manager},
	}
	if s := r.Sponsorship; s != nil {
		facts = append(facts, fact{"Sponsor", s.Address, personPath(s.PersonID, "", nil)})
	}
	if !p.Start.IsZero() {
		facts = append(facts, fact{Label: "First day", Value: p.Start.In(c.zone).Format("2 January 2006")})
	}
	if !p.End.IsZero() && !r.LeftScope() {
		facts = append(facts, fact{Label: "Last day", Value: c.lastDay(p.End).Format("2 January 2006")})
	}
	facts = append(facts, fact{Label: "Former names", Value: strings.Join(p.FormerNames, "; ")}, fact{Label: "Former addresses", Value: strings.Join(p.FormerEmails, "; ")})
	if lifecycle.IsEmployee(r.ID) {
		facts = append(facts, fact{Label: "Staff number", Value: r.ID})
	}
	if to := r.KnownAs(); to != "" {
		facts = append(facts, fact{"Also known as", "Person " + to, personPath(to, "", nil)})
	}
	return known(facts)
}
