package e2e_test

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/mail"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

var mailing = stack.Parameters{MailFrom: "it@corp.example", ReviewMailTo: "hr@corp.example, desk@corp.example", TimeZone: "Europe/Berlin"}

// doubt opens a review about a joiner whose address a stranger's account has.
func (w *world) doubt(id string) {
	w.add("old-"+id, joiner(id).Person.Email)
	w.send(joiner(id))
}

// wantMails checks the subjects of all mails, and returns the last mail.
func (w *world) wantMails(subjects ...string) (last sandbox.Mail) {
	w.t.Helper()
	var got []string
	for _, last = range w.Mails() {
		got = append(got, strings.TrimPrefix(last.Subject, "Helix accounts: "))
	}
	w.equal("the mails", got, subjects)
	return last
}

// mailAs runs the mail function in a stack that differs from the world's.
func (w *world) mailAs(out io.Writer, change func(*stack.Stack)) {
	s := w.Stack
	s.AWS.BaseEndpoint, s.MailFrom, s.ReviewMailTo = &w.Endpoint, mailing.MailFrom, mailing.ReviewMailTo
	change(&s)
	must(must(mail.New(s.Env(out)))(w.t)(w.t.Context(), mail.Tick{}))(w.t)
}

func (w *world) failToMail() { w.mailAs(&w.logs, func(s *stack.Stack) { s.LedgerTable = "missing" }) }

func TestNewReviewsAreToldHourlyAndOldOnesEachMorning(t *testing.T) {
	t.Parallel()
	w := start(t, with(mailing))
	w.doubt("A")
	w.doubt("B")
	w.pass(11 * time.Minute)
	first := w.wantMails("2 new reviews")
	w.equal("its addresses", append(first.To, first.From), []string{"hr@corp.example", "desk@corp.example", "it@corp.example"})
	w.contains("its text", first.Text, "Pat A\nDecide whether the existing account old-A is theirs.\n", "helixprov review list")

	w.doubt("C")
	w.pass(55 * time.Minute)
	w.wantMails("2 new reviews")
	w.pass(day)
	if second := w.wantMails("2 new reviews", "1 new review"); second.At.Sub(first.At) > 66*time.Minute || strings.Contains(second.Text, "Pat A") {
		t.Errorf("the second mail is %+v", second)
	}

	w.decide("B", lifecycle.Approved)
	w.pass(2 * day)
	const reminder = "2 reviews waiting for over a day"
	last := w.wantMails("2 new reviews", "1 new review", reminder, reminder)
	w.equal("its time", last.At.UTC().Format("2 15:04"), "4 07:00")
	w.contains("its text", last.Text, "It has waited since 1 March.")
	w.wantReviews(lifecycle.WeakMatch, lifecycle.WeakMatch)
	for _, c := range w.calls {
		if put, ok := c.input.(*dynamodb.PutItemInput); ok && c.function == "mail" {
			w.equal("the key that it writes", put.Item["pk"].(*types.AttributeValueMemberS).Value, "mail")
		}
	}
}

func TestWithNothingOpenARunIsFourReads(t *testing.T) {
	t.Parallel()
	w := start(t, with(mailing))
	must(w.RunMail(t.Context()))(t)
	w.equal("calls, and reads", []int{w.countAWS("mail", ""), w.countAWS("mail", "GetItem") + w.countAWS("mail", "Query")}, []int{4, 4})
}

func TestAMailLinksToTheConsolePutsDeletionsFirstAndKeepsNamesText(t *testing.T) {
	t.Parallel()
	p := mailing
	p.RemovalLimit, p.ReviewMailTo = "0", ""
	w := start(t, with(p))
	odd := event.Event{Type: event.Onboard, Person: event.Person{ID: "a&b /1", FirstName: "<img src=x>", LastName: "O'Neil", Email: "odd@corp.example"}}
	w.add("odd", odd.Person.Email)
	w.send(odd, ines())
	for i := range 20 {
		w.doubt(fmt.Sprint("P", i))
	}
	w.send(leaver("E1"))
	w.pass(6 * time.Minute)
	w.mailAs(io.Discard, func(s *stack.Stack) { s.ConsoleURL = "https://console.example" })

	m := w.wantMails("22 new reviews")
	w.contains("its text", m.Text, "theirs.\n\nInes Faber\nDecide whether to delete their account, since", "Approving deletes the account.",
		"https://console.example/reviews/"+w.reviewOf("E1").ID+"?person=E1\n\n<img src=x> O'Neil\n",
		"/reviews/"+w.reviewOf(odd.Person.ID).ID+"?person=a%26b+%2F1\n", "and 2 more.", "https://console.example/reviews\n")
	w.contains("its HTML", m.HTML, "&lt;img src=x&gt; O&#39;Neil", `href="https://console.example/reviews"`)
}

func TestABulkReviewIsOneLineAndNoneOfItsRecordsIsRead(t *testing.T) {
	t.Parallel()
	p := mailing
	p.Scope = `department == "IT"`
	w := start(t, with(p))
	roster := func(department string) {
		text := "ID,First Name,Last Name,Email,Department\n"
		for i := range 40 {
			text += fmt.Sprintf("P%d,Pat,Roe%[1]d,p%[1]d@corp.example,%s\n", i, map[bool]string{true: department, false: "IT"}[i < 30])
		}
		w.upload(text)
	}
	roster("IT")
	w.pass(time.Minute)
	roster("Sales")
	w.Advance(6 * time.Minute)
	before := w.countAWS("mail", "GetItem")
	must(w.RunMail(t.Context()))(t)
	w.contains("its text", w.wantMails("1 new review").Text, "30 people in one review\n", "Approving deletes the accounts of 30 people.")
	w.equal("items read by key", w.countAWS("mail", "GetItem")-before, 1)

	w.Advance(2 * day)
	w.mailAs(io.Discard, func(s *stack.Stack) { s.ConsoleURL = "https://console.example" })
	w.contains("the reminder", w.Mails()[1].Text, "https://console.example/reviews/"+w.wantReviews(lifecycle.Bulk)[0].ID+"\n")
}

func TestAMailThatFailsAtAnyCallIsSentLaterAndStopsNoWork(t *testing.T) {
	t.Parallel()
	for _, op := range []string{"GetItem", "Query", "PutItem", "SendEmail"} {
		t.Run(op, func(t *testing.T) {
			w := start(t, with(mailing))
			w.failAWS("mail", op)
			w.doubt("A")
			w.pass(20 * time.Minute)
			w.send(ines())
			w.wantLogins(inesLogin, "old-A")
			if w.wantMails(); w.metric("MailsFailed") == 0 {
				t.Error("no failure was counted")
			}
			w.onAWS(nil)
			w.pass(6 * time.Minute)
			w.wantMails("1 new review")
		})
	}
}

func TestTheLogOfARefusedMailHasItsCause(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{Parameters: mailing, Account: sandbox.Account{NewToSES: true}})
	w.doubt("A")
	w.pass(11 * time.Minute)
	w.contains("the log", w.logs.String(), "SES answered MessageRejected")
}

func TestACrashAfterSendingRepeatsTheMailOnce(t *testing.T) {
	t.Parallel()
	w := start(t, with(mailing))
	w.onAWS(func(ctx context.Context, c awsCall) error {
		if c.function == "mail" && c.op == "PutItem" && w.countAWS("mail", "PutItem") == 2 {
			sandbox.Crash(ctx)
		}
		return ctx.Err()
	})
	w.doubt("A")
	w.pass(3 * time.Hour)
	w.wantMails("1 new review", "1 new review")
}

func TestTwoRunsAtOnceSendOneMailAndAReviewThatOpensMeanwhileIsInTheNext(t *testing.T) {
	t.Parallel()
	for _, op := range []string{"Query", "SendEmail"} {
		t.Run(op, func(t *testing.T) {
			w := start(t, with(mailing))
			w.doubt("A")
			w.Advance(6 * time.Minute)
			w.onAWS(func(_ context.Context, c awsCall) error {
				if c.function == "mail" && c.op == op {
					w.onAWS(nil)
					w.doubt("B") // which also fires the schedule
				}
				return nil
			})
			must(w.RunMail(t.Context()))(t)
			w.wantMails("1 new review")
			w.pass(3 * time.Hour)
			w.contains("the next mail", w.wantMails("1 new review", "1 new review").Text, "Pat B")
			w.equal("failures", w.metric("MailsFailed"), 0)
		})
	}
}

func TestAReviewThatReplacesOneOfItsKindIsNews(t *testing.T) {
	t.Parallel()
	w := start(t, with(mailing))
	w.send(ines())
	for _, name := range []string{"Tom", "Uma"} {
		w.send(move(join("E1", name, "Stranger").Person))
		w.wantReviews(lifecycle.IdentityChange)
		w.pass(3 * time.Hour)
	}
	w.wantMails("1 new review", "1 new review")
}
