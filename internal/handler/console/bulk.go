package console

import (
	"bytes"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/text/sheet"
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
		page.People = append(page.People, reviewLine{Name: called(c.Name, c.PersonID), Path: personPath(c.PersonID, "", nil), Proposal: clip(v.plain(c.Proposed), 200), Deletes: c.Delete})
	}
	return bulkPage.show(v, page.Topic, page)
}

// bulkFile ends a file that cannot hold everyone with a row that says where the rest is.
func (v *visit) bulkFile() error {
	r, next, err := v.bulkPart(v.query("after"), bulkInFile)
	if err != nil {
		return err
	}
	var file bytes.Buffer
	table := sheet.NewWriter(&file, "person_id", "name", "email", "department", "account", "proposed")
	for i, c := range r.People {
		if i > 0 && file.Len() > maxFile-bulkRowRoom {
			next = r.People[i-1].PersonID
			break
		}
		login := ""
		if c.Account != nil {
			login = c.Account.PrincipalID
		}
		table.Row(clip(c.PersonID, 500), short(c.Name), short(c.HR.Email), short(c.Position.Department), short(login), clip(c.Proposed, 500))
	}
	if next != "" {
		table.Row("", "", "", "", "", "More people follow at "+reviewPath(r)+"/people.csv?after="+url.QueryEscape(clip(next, 500)))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	return v.attach("review.csv", &file)
}

// bulkRowRoom is more than a row, the last row and the writer's buffer take.
const bulkRowRoom = 64 << 10

// decideBulk always asks again, since only then has it read all that the decision covers.
func (v *visit) decideBulk(d decision) error {
	if err := v.mayAct(Operator, nil); err != nil {
		return err
	}
	r, next, err := v.bulkPart("", bulkDecided)
	if err != nil {
		return err
	}
	cases := slices.DeleteFunc(slices.Clone(r.People), func(c operate.Case) bool { return c.Concerns(v.names()) })
	changed := problem{http.StatusConflict, "This review has changed since you saw it", "Nothing was done. Look at it again.", link{reviewPath(r), "See the review"}}
	switch seal := operate.SealOf(cases); {
	case len(cases) == 0:
		return errOwnAccount
	case !v.confirmed():
		page := v.bulkConfirmation(r, cases, d, next != "")
		page.Fields = append(page.Fields, hidden{"seal", seal})
		verb := map[lifecycle.ReviewState]string{lifecycle.Approved: "Approve", lifecycle.Rejected: "Reject"}[d.state]
		return confirmPage.show(v, verb+" this for "+people(len(cases), false)+"?", page)
	case v.field("seal") != seal:
		return changed
	}
	switch done, err := v.record(v.ctx, cases, d); {
	case done == 0:
		return explained(err, changed)
	case done < len(r.People) || next != "":
		return v.goTo(reviewPath(r) + "?done=partly")
	}
	return v.goTo("/reviews?done=" + string(d.state))
}

func (c *console) bulkConfirmation(r operate.Review, cases []operate.Case, d decision, more bool) confirmation {
	page := confirmation{Lead: c.plain(r.Reject), Action: reviewPath(r), Back: reviewPath(r), Fields: d.fields()}
	if d.state == lifecycle.Approved {
		page.Lead, page.Final = sentence(operate.Effects(cases)), slices.ContainsFunc(cases, func(c operate.Case) bool { return c.Delete })
	}
	if len(cases) < len(r.People) {
		page.Warnings = append(page.Warnings, "Your own account is among them. It is left out, and waits for a colleague.")
	}
	if more {
		page.Warnings = append(page.Warnings, "More people are waiting. The console decides on "+number(bulkDecided)+" at a time, and then shows you the rest.")
	}
	return page
}
