package console

import (
	"net/url"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// How many reviews are listed of each topic, and of one alone.
const (
	reviewsOfEach = 5
	reviewsOfOne  = 50
)

type reviewsView struct {
	Topics []topicView
	Alone  bool // whether only one topic was asked for
}

// topicView is the reviews of one kind.
type topicView struct {
	Title, Path string
	People      string // how many wait
	ForOperator bool
	Reviews     []reviewLine
	Next        string // the path of further ones, if any
}

type reviewLine struct {
	Name, Path, Proposal string
	Deletes              bool
	Since                time.Time
}

var reviewsPage = newPage[reviewsView]("reviews.html")

func (v *visit) reviews() error {
	kind := lifecycle.ReviewKind(v.query("about"))
	if kind == "" {
		waiting, err := operate.AllWaiting(v.ctx, v.ledger, v.now(), reviewsOfEach)
		if err != nil {
			return err
		}
		return reviewsPage.show(v, "Reviews", reviewsView{Topics: v.topicsOf(waiting)})
	}
	if !slices.Contains(lifecycle.ReviewKinds(), kind) {
		return errNoPage
	}
	waiting, err := operate.WaitingOfKind(v.ctx, v.ledger, v.now(), kind, v.query("after"), reviewsOfOne)
	if err != nil {
		return err
	}
	page := reviewsView{Topics: v.topicsOf([]operate.Waiting{waiting}), Alone: true}
	if waiting.Next != "" {
		page.Topics[0].Next += "&after=" + url.QueryEscape(waiting.Next)
	}
	return reviewsPage.show(v, "Reviews", page)
}

// topicsOf puts deletions first, since a leaver has access while theirs waits.
func (c *console) topicsOf(all []operate.Waiting) []topicView {
	var urgent, others []topicView
	for _, w := range all {
		if w.People == 0 {
			continue
		}
		t := topicView{Title: topics[w.Kind], Path: "/reviews?about=" + string(w.Kind), People: people(w.People, w.More), ForOperator: decider(w.Kind, false) == Operator}
		if w.Next != "" {
			t.Next = t.Path
		}
		for _, v := range w.Reviews {
			t.Reviews = append(t.Reviews, c.lineOf(v))
		}
		if slices.ContainsFunc(w.Reviews, deletes) {
			urgent = append(urgent, t)
		} else {
			others = append(others, t)
		}
	}
	return append(urgent, others...)
}

func deletes(v operate.Review) bool {
	return slices.ContainsFunc(v.Cases(), func(c operate.Case) bool { return c.Delete })
}

func people(n int, more bool) string {
	if more {
		return "Over " + number(n) + " people"
	}
	return count(n, "person", "people")
}

func (c *console) lineOf(v operate.Review) reviewLine {
	line := reviewLine{Path: reviewPath(v), Deletes: deletes(v), Since: v.OpenedAt.In(c.zone)}
	if v.Case == nil {
		line.Name, line.Proposal = "Many people at once", clip(c.plain(v.Doubt), 300)
		return line
	}
	line.Name, line.Proposal = called(v.Name, v.PersonID), clip(c.plain("proposed: "+v.Proposed), 300)
	return line
}
