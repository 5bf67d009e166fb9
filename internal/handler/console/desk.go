package console

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/pkg/helix"
)

// deskOnPage is how many accounts a page shows, and so how many one decision covers.
const deskOnPage = 100

// desk is a page of one decider's accounts in a certification.
type desk struct {
	certify.Certification
	decider certify.Decider
	named   string // as a link or a form has it, and empty for the visitor's own
	after   string
}

// deskOf is the only way to a desk, and so decides who may see and decide which accounts.
func (v *visit) deskOf(c certify.Certification, named, after string) (desk, error) {
	d := desk{c, certify.Decider{Address: v.who.Address}, strings.TrimSpace(named), after}
	switch {
	case v.who.Address == "": // which would be the operators' desk
		return desk{}, errNoAddress
	case d.named == "":
		return d, nil
	case v.role < Operator:
		return desk{}, problem{http.StatusForbidden, "That list is for operators", "You can see and decide only the accounts that were given to you.", link{certificationPath(c), "See your own list"}}
	}
	var err error
	if d.decider, err = certify.ParseDecider(named); err != nil {
		return desk{}, problem{http.StatusBadRequest, "That is not an address", "Go back, and give one address, such as name@corp.example.", link{certificationPath(c), "See the certification"}}
	}
	return d, nil
}

// hasOwn reports whether c has any account for the visitor.
func (v *visit) hasOwn(c certify.Certification) (bool, error) {
	d, refusal := v.deskOf(c, "", "")
	if refusal != nil {
		return false, nil //nolint:nilerr // someone without a desk has nothing on it
	}
	items, _, err := operate.DeskPart(v.ctx, v.stack, c, d.decider, "", 1)
	return len(items) > 0, err
}

func (d desk) fields() []hidden { return []hidden{{"desk", d.named}, {"after", d.after}} }

// path leads to the page, and says what was done if that is not empty.
func (d desk) path(done string) string {
	query := url.Values{}
	for _, f := range append(d.fields(), hidden{"done", done}) {
		if f.Value != "" {
			query.Set(f.Name, f.Value)
		}
	}
	return strings.TrimSuffix(certificationPath(d.Certification)+"?"+query.Encode(), "?")
}

// place leads to one account's place on the page.
func (d desk) place(i certify.Item, done string) string { return d.path(done) + "#" + anchor(i) }

func anchor(i certify.Item) string { return "account-" + operate.Seal(i.User.ID)[:12] }

type deskView struct {
	Title           string
	Own, Operators  bool
	HasOwn          bool // whether an operator has accounts of their own to decide
	Open, MayAssign bool

	Fields      []hidden
	Items       []itemView
	Unanswered  []string // those that the visitor may decide, as a form has them
	Waiting     int      // all that are unanswered
	First, Next string
}

type itemView struct {
	Anchor, Value string
	Name, Login   string
	About         string
	Remarks       []remark

	Word     certify.Word
	By, Note string
	At       time.Time

	MayDecide, MayTick bool
}

type remark struct{ Tone, Text string }

// deskView shows an operator who has nothing of their own the operators' desk, since their mail has the same link as a manager's.
func (v *visit) deskView(c certify.Certification) (page *deskView, err error) {
	named, hasOwn := v.query("desk"), false
	if v.role == Operator {
		if hasOwn, err = v.hasOwn(c); err != nil {
			return nil, err
		}
		if !hasOwn {
			named = cmp.Or(named, certify.Operators)
		}
	}
	if v.who.Address == "" || c.State == certify.Starting || c.Ended() {
		return nil, nil //nolint:nilnil // the page says why there is none
	}
	d, err := v.deskOf(c, named, v.query("after"))
	if err != nil {
		return nil, err
	}
	items, next, err := operate.DeskPart(v.ctx, v.stack, c, d.decider, d.after, deskOnPage)
	open := c.State == certify.Open
	page = &deskView{
		Title: "For " + d.decider.Address + " to decide", Own: d.decider.Address == v.who.Address, Operators: d.decider.Address == "",
		HasOwn: hasOwn, Open: open, MayAssign: open && v.role == Operator, Fields: d.fields(),
	}
	switch {
	case page.Own:
		page.Title = "For you to decide"
	case page.Operators:
		page.Title = "For the operators to decide"
	}
	for _, i := range items {
		view := v.itemView(i)
		view.MayDecide = open && !i.IsOwn(v.names()...)
		view.MayTick = page.MayAssign || view.MayDecide && view.Word == ""
		if page.Items = append(page.Items, view); view.Word != "" {
			continue
		}
		if page.Waiting++; view.MayDecide {
			page.Unanswered = append(page.Unanswered, view.Value)
		}
	}
	if d.after != "" {
		page.First = desk{Certification: c, named: d.named}.path("")
	}
	if next != "" {
		page.Next = desk{Certification: c, named: d.named, after: next}.path("")
	}
	return page, err
}

func (v *visit) itemView(i certify.Item) itemView {
	view := itemView{
		Anchor: anchor(i), Value: strconv.Itoa(i.Revision) + ":" + i.User.ID, Name: holderOf(i), Login: short(i.User.PrincipalID), Remarks: remarksOn(i),
		Word: i.Decision.Word, By: operator(i.Decision.By), Note: clip(i.Decision.Note, 1000), At: i.Decision.At.In(v.zone),
	}
	var about []string
	for _, text := range []string{i.Department, i.Title, age(i.User, v.now())} {
		if text != "" {
			about = append(about, short(text))
		}
	}
	view.About = strings.Join(about, " · ")
	if i.IsOwn(v.names()...) {
		view.Remarks = append(view.Remarks, remark{"", "This account is your own, so someone else must decide on it."})
	}
	return view
}

func holderOf(i certify.Item) string {
	if i.Erased {
		return "A person whose details were erased (user " + short(i.User.ID) + ")"
	}
	return short(cmp.Or(i.Called(), i.User.PrincipalID))
}

// itemName describes one in a list of those that an act covers.
func itemName(i certify.Item) string {
	if login := short(i.User.PrincipalID); login != "" && login != holderOf(i) {
		return holderOf(i) + " (" + login + ")"
	}
	return holderOf(i)
}

func age(u helix.User, now time.Time) string {
	made, known := u.Created()
	switch days := int(now.Sub(made).Hours() / 24); {
	case !known:
		return ""
	case days < 1:
		return "Account made in the last day"
	case days < 61:
		return "Account " + count(days, "day", "days") + " old"
	case days < 731:
		return "Account " + count(days*12/365, "month", "months") + " old"
	default:
		return "Account " + count(days*4/1461, "year", "years") + " old"
	}
}

// findingRemarks say what the audit at the start found, of this one account and nobody else's.
var findingRemarks = map[report.Kind]remark{
	report.LeaverPresent:   {"bad", "This person has left, as HR has it, and the account was still there."},
	report.PossibleLeaver:  {"bad", "It may belong to someone who has left."},
	report.Restored:        {"warn", "HR says that this person has left, and an operator has called that a mistake."},
	report.MissingFromHR:   {"warn", "HR no longer lists this person."},
	report.OpenReview:      {"warn", "HR's data leaves a doubt about this account, which waits for an answer."},
	report.Unmanaged:       {"warn", "HR does not know of this account."},
	report.InGrace:         {"warn", "This person's sign-in has been switched off, and the account waits to be deleted."},
	report.DuplicateEmail:  {"warn", "Another account has the same address."},
	report.AccountMissing:  {"", "This person lacks an account that they should have."},
	report.Drift:           {"", "Its name or address differs from what HR has."},
	report.UnmatchedUpdate: {"", "HR has sent a change for this person that fitted no account."},
}

const (
	othersShown    = 5
	protectedWords = "It is protected: if it is to go, your IT team has to remove it by hand."
)

// remarksOn returns what helps to decide, the gravest first.
func remarksOn(i certify.Item) (all []remark) {
	for _, kind := range i.Findings {
		all = append(all, cmp.Or(findingRemarks[report.Kind(kind)], remark{"warn", "The audit has a finding about it."}))
	}
	others := clip(strings.Join(i.Others[:min(len(i.Others), othersShown)], ", "), 600)
	if more := len(i.Others) - othersShown; more > 0 {
		others += " and " + number(more) + " more"
	}
	if i.Further {
		all = append(all, remark{"", "This is a further account, and not their ordinary one."})
	}
	if others != "" {
		all = append(all, remark{"", "They also have " + others + "."})
	}
	if i.User.Type == helix.API {
		all = append(all, remark{"", "This is an access key, which a program signs in with."})
	}
	if i.Protected != "" {
		all = append(all, remark{"", protectedWords})
	}
	if i.Decider.Why != "" {
		all = append(all, remark{"", "It is here because " + string(i.Decider.Why) + "."})
	}
	return all
}
