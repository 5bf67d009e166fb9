package console

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

type reviewView struct {
	Topic, Name, PersonPath string
	Since                   time.Time
	Doubt                   string
	Hint                    string // what else can be done
	Bulk                    string // the path of the review that this is a part of, if any
	Whole                   string // the doubt with its commands, for an operator, if it has any
	Facts                   []fact
	Says                    string // the heading of the first side
	Sides                   operate.Sides
	Answers                 answers
}

type fact struct{ Label, Value, Path string }

// answers is the form that decides a review.
type answers struct {
	Approve, Reject string // what each does
	Barred          string // why the visitor cannot decide, if so
	Action, Token   string
}

var reviewPage = newPage[reviewView]("review.html")

func isBulk(id string) bool { return strings.HasPrefix(id, "bulk-") }

func (v *visit) review() error {
	if isBulk(v.r.PathValue("id")) {
		return v.bulk()
	}
	r, err := v.findReview()
	if err != nil {
		return err
	}
	page := reviewView{
		Topic: topics[r.Kind], Name: called(r.Name, r.PersonID), PersonPath: personPath(r.PersonID, "", nil), Since: r.OpenedAt.In(v.zone),
		Doubt: v.plain(r.Doubt), Sides: v.sidesOf(*r.Case), Answers: v.answersTo(r, v.mayAct(decider(r.Kind, r.BulkID != ""), r.Concerns)),
		Hint: hints[r.Kind], Says: r.Source + map[bool]string{true: " says"}[lifecycle.IsEmployee(r.PersonID)],
	}
	if r.BulkID != "" {
		page.Bulk = bulkPath(r.BulkID)
	}
	if v.role == Operator && command.MatchString(r.Doubt) {
		page.Whole = clip(r.Doubt, 1500)
	}
	page.Facts = []fact{{Label: "Job title", Value: r.Position.Title}, {Label: "Department", Value: r.Position.Department}, {Label: "Manager", Value: r.Position.Manager}}
	if r.Event.Source == lifecycle.ScopeSource { // see groundOf
		page.Facts[1].Label = "Department until now"
	}
	if isLastDay(*r.Case) {
		page.Facts = append(page.Facts, fact{Label: "Last day", Value: v.lastDay(r.Left).Format("2 January 2006")})
	}
	if r.From != "" {
		page.Facts = append(page.Facts, fact{"Perhaps known as", "Person " + r.From, personPath(r.From, "", nil)})
	}
	if r.Other != nil && r.Other.PersonID != "" {
		page.Facts = append(page.Facts, fact{"The other account is that of", "Person " + r.Other.PersonID, personPath(r.Other.PersonID, "", nil)})
	}
	page.Facts = known(append(page.Facts, fact{Label: "Came from", Value: origin(r.Event)}))
	return reviewPage.show(v, page.Name+": "+page.Topic, page)
}

// sidesOf leaves out the details that neither side has.
func (c *console) sidesOf(of operate.Case) operate.Sides {
	sides := of.Sides(func(u helix.User) string { return u.PrincipalID })
	sides.Rows = slices.DeleteFunc(sides.Rows, func(row operate.SideRow) bool { return row.HR+strings.Join(row.Accounts, "") == "" })
	for i, row := range sides.Rows {
		sides.Rows[i].Label = capital(row.Label)
		for j, value := range row.Accounts {
			switch row.Label {
			case "status":
				row.Accounts[j] = cmp.Or(map[string]string{"ENABLE": "Enabled", "DISABLE": "Disabled"}[value], value)
			case "created":
				row.Accounts[j] = strings.TrimSuffix(c.plain(value), ".")
			}
		}
	}
	return sides
}

// isLastDay reports whether a case's Left is an employment's end, and not just when someone noticed something.
func isLastDay(c operate.Case) bool {
	return !c.Left.IsZero() && lifecycle.IsEmployee(c.PersonID) && lifecycle.Dated{Cause: c.Event, Effective: c.Left}.HasDay() && c.Event.Source != lifecycle.ScopeSource
}

// hints stand for the commands in a doubt.
var hints = map[lifecycle.ReviewKind]string{
	lifecycle.Unsponsored: "If the account is still needed, ask your IT team to give it another sponsor or a later last day. That ends this review.",
}

func known(facts []fact) []fact {
	return slices.DeleteFunc(facts, func(f fact) bool { return f.Value == "" })
}

func (v *visit) answersTo(r operate.Review, barred error) answers {
	a := answers{Approve: v.plain(r.Approve), Reject: v.plain(r.Reject), Action: reviewPath(r), Token: signin.FormToken(v.r)}
	if a.Reject == "The same." {
		a.Reject = a.Approve
	}
	if p, ok := errors.AsType[problem](barred); ok {
		a.Barred = p.Title + ". " + p.Advice
	}
	return a
}

// findReview returns the review in the path. Its id covers all that its page shows, so one that has changed is not found.
func (v *visit) findReview() (operate.Review, error) {
	r, err := operate.FindReview(v.ctx, v.ledger, v.now(), v.r.PathValue("id"), v.query("person"))
	if errors.Is(err, ledger.ErrNoReview) {
		return r, v.reviewGone(v.query("person"))
	}
	return r, err
}

// reviewGone says, as far as the history shows it, what became of a review.
func (v *visit) reviewGone(personID string) problem {
	p := problem{http.StatusNotFound, "This review is no longer open", "It has been decided, or newer facts have ended or changed it.", toReviews}
	if personID != "" {
		p.Next = link{personPath(personID, "", nil), "See how things stand for this person"}
		entries, _ := v.ledger.History(v.ctx, personID) // the page is of use without
		for _, e := range entries {
			switch e.Action {
			case history.Approved, history.Rejected:
				p.Advice = "It was " + string(e.Action) + " by " + operator(e.By) + " on " + e.At.In(v.zone).Format(momentLayout) + "."
			case history.Review, history.Held, history.ReviewEnded:
				p.Advice = "Newer facts have ended or changed it."
			default:
			}
		}
	}
	if isBulk(v.r.PathValue("id")) {
		p.Advice += " If its people are still waiting, they are in a newer one."
	}
	if v.r.Method == http.MethodPost {
		p.status, p.Advice = http.StatusConflict, p.Advice+" Nothing more was done."
	}
	return p
}

// origin names whatever gave an event.
func origin(c lifecycle.Cause) string {
	source, read := strings.CutPrefix(c.Source, lifecycle.IntakePrefix)
	switch {
	case c == lifecycle.Cause{}, strings.HasPrefix(c.Source, "helixprov"):
		return ""
	case c.Source == lifecycle.ScimSource:
		return "The identity provider"
	case c.Source == lifecycle.ScopeSource:
		return "The rule for who gets an account"
	case read && source == lifecycle.Roster:
		return "A staff list"
	case read:
		return "HR"
	case c.Source != "":
		return "A message from " + c.Source
	}
	return "A message from another system"
}
