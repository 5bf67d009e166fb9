package console

import (
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// How many of a bulk review's people one request reads. They keep it within the API's time, and its reply within Lambda's size.
const (
	bulkOnPage  = 100
	bulkDecided = 2000
	bulkInFile  = 10_000
)

type bulkView struct {
	Topic, Doubt string
	Since        time.Time
	Origin       string
	Whole        bool   // whether this page has everyone
	Effects      string // of those on this page
	Groups       []group
	People       []reviewLine
	First, Next  string
	File         string
	Answers      answers
}

var bulkPage = newPage[bulkView]("bulk.html")

// bulkPart returns up to n of the people of the review in the path, and where further ones begin.
func (v *visit) bulkPart(after string, n int) (r operate.Review, next string, err error) {
	r, next, err = operate.BulkPart(v.ctx, v.ledger, v.now(), v.r.PathValue("id"), after, n)
	if errors.Is(err, ledger.ErrNoReview) {
		err = v.reviewGone("")
	}
	return r, next, err
}

func (v *visit) bulk() error {
	after := v.query("after")
	r, next, err := v.bulkPart(after, bulkOnPage)
	if err != nil {
		return err
	}
	page := bulkView{
		Topic: topics[r.Kind], Doubt: v.plain(r.Doubt), Since: r.OpenedAt.In(v.zone), Origin: origin(r.People[0].Event), Whole: after == "" && next == "",
		Effects: operate.Effects(r.People), File: reviewPath(r) + "/people.csv", Answers: v.answersTo(r, v.mayAct(Operator, nil)),
	}
	if !page.Whole {
		page.Answers.Approve = "Do what is proposed for everyone, also on the other pages. The next page counts it up, and asks once more."
	}
	if after != "" {
		page.First = reviewPath(r)
	}
	if next != "" {
		page.Next = reviewPath(r) + "?after=" + url.QueryEscape(next)
	}
	for _, c := range r.People {
		page.People = append(page.People, reviewLine{Name: called(c.Name, c.PersonID), Path: reviewPath(r.Part(c)), Proposal: v.groundOf(c) + ". " + clip(v.plain(c.Proposed), 200), Deletes: c.Delete})
	}
	page.Groups = groupsOf(r.People, v.groundOf)
	return bulkPage.show(v, page.Topic, page)
}

// groundOf says where a person works and what HR says of them, which is what tells a layoff from a renamed department.
func (c *console) groundOf(of operate.Case) string {
	ground, department := "other details", short(of.Position.Department)
	switch {
	case of.Event.Source == lifecycle.ScopeSource:
		// A read in doubt moves nobody, so the ledger has only the department that they had.
		ground = "has not left, but is no longer among those who get an account"
		if department != "" {
			department += " until now"
		}
	case of.Event.Source == lifecycle.MissingSource:
		ground = "no longer listed"
	case isLastDay(of):
		ground = "last day " + c.lastDay(of.Left).Format("2 January 2006")
	case of.Delete:
		ground = "gone, with no last day"
	case of.From != "":
		ground = "a staff number that is written otherwise"
	case of.Create:
		ground = "back, or new"
	}
	return capital(strings.TrimPrefix(department+": "+ground, ": "))
}

// group is the people of whom the same is said.
type group struct {
	Ground string
	People int
}

const groupsShown = 8

// groupsOf returns the largest groups.
func groupsOf(cases []operate.Case, ground func(operate.Case) string) (groups []group) {
	for _, c := range cases {
		text := ground(c)
		i := slices.IndexFunc(groups, func(g group) bool { return g.Ground == text })
		if i < 0 {
			i, groups = len(groups), append(groups, group{Ground: text})
		}
		groups[i].People++
	}
	slices.SortStableFunc(groups, func(a, b group) int { return b.People - a.People })
	if len(groups) > groupsShown {
		rest := group{Ground: "Others"}
		for _, g := range groups[groupsShown:] {
			rest.People += g.People
		}
		groups = append(groups[:groupsShown], rest)
	}
	return groups
}
