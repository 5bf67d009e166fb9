package sandbox

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/helixprov/helixprov/internal/handler/mail"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/digest"
)

// Mail is one that the stack has sent. It goes no further than the sandbox.
type Mail struct {
	At                  time.Time
	From                string
	To                  []string
	Subject, Text, HTML string
}

// post is the mail function, its schedule, and what it has sent.
type post struct {
	function *lambda[mail.Tick, mail.Report] // nil if the stack has none

	mu      sync.Mutex
	nextRun time.Time
	sent    []Mail
}

// Mails returns what was sent, oldest first.
func (s *Sandbox) Mails() []Mail {
	s.post.mu.Lock()
	defer s.post.mu.Unlock()
	return slices.Clone(s.post.sent)
}

// deployMail needs the sandbox's address, where SES is, and the console's.
func (s *Sandbox) deployMail(context.Context) (err error) {
	if s.MailFrom == "" {
		return nil
	}
	s.post.function, err = deploy(s, "mail", mail.Timeout, func(env function.Env) (function.Handler[mail.Tick, mail.Report], error) {
		env.AWS.BaseEndpoint = &s.Endpoint
		return mail.New(env)
	})
	return err
}

// RunMail runs the mail function once. The stack must have one.
func (s *Sandbox) RunMail(ctx context.Context) (mail.Report, error) {
	return s.post.function.invoke(ctx, mail.Tick{})
}

// tickMail is the mail function's schedule.
func (s *Sandbox) tickMail(ctx context.Context) {
	s.post.mu.Lock()
	now := s.Now()
	due := s.post.function != nil && !now.Before(s.post.nextRun)
	s.post.nextRun = afterMailRun(now)
	s.post.mu.Unlock()
	if !due {
		return
	}
	if report, _ := s.RunMail(ctx); report.Problem != "" { // it fails only if it is stopped
		s.note(Step{Type: "mail", Result: failed, Detail: report.Problem})
	}
}

func afterMailRun(t time.Time) time.Time { return t.Truncate(mail.Every).Add(mail.Every) }

// untilMail returns the first run that would send something, or else end. The runs before it can be left out.
func (s *Sandbox) untilMail(ctx context.Context, end time.Time) time.Time {
	if s.post.function == nil {
		return end
	}
	s.post.mu.Lock()
	at := s.post.nextRun
	s.post.mu.Unlock()
	// What cannot be read here fails in the function too, which reports it.
	zone, _ := s.Zone()
	state, _ := s.Ledger().Mailed(ctx)
	_ = s.Ledger().EachOwed(ctx, end, func(o ledger.Owed) bool {
		if first := slices.MaxFunc([]time.Time{at, o.At}, time.Time.Compare); first.Before(end) {
			end = first
		}
		return false
	})
	read, _ := s.Ledger().Marks(ctx)
	for marks := slices.Collect(read); s.ReviewMailTo != "" && len(marks) > 0 && at.Before(end); at = afterMailRun(at) {
		if !digest.Decide(state.Last, at.In(zone), slices.Values(marks)).IsEmpty() {
			return at
		}
	}
	return end
}

// answerSES takes mail, and says that the domain of MailFrom is verified.
func (s *Sandbox) answerSES(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	refuse := func(status int, code, message string) {
		w.Header().Set("X-Amzn-Errortype", code)
		w.WriteHeader(status)
		_, _ = fmt.Fprintf(w, `{"message":%s}`, jsonText(message))
	}
	_, domain, _ := strings.Cut(s.MailFrom, "@")
	verified := !s.cfg.Account.NewToSES
	switch r.Method + " " + strings.TrimPrefix(r.URL.Path, "/v2/email/") {
	case "GET account":
		_, _ = fmt.Fprintf(w, `{"SendingEnabled":true,"ProductionAccessEnabled":%t}`, verified)
	case "GET identities/" + domain:
		_, _ = fmt.Fprintf(w, `{"IdentityType":"DOMAIN","VerifiedForSendingStatus":%t}`, verified)
	case "POST outbound-emails":
		switch m, err := readMail(http.MaxBytesReader(w, r.Body, maxPayload)); {
		case err != nil:
			refuse(http.StatusBadRequest, "BadRequestException", err.Error())
		case !verified || !strings.HasSuffix(m.From, "@"+domain):
			refuse(http.StatusBadRequest, "MessageRejected", m.From+" is not verified")
		default:
			s.deliver(m)
			_, _ = io.WriteString(w, `{"MessageId":"sandbox"}`)
		}
	default:
		refuse(http.StatusNotFound, "NotFoundException", "This sandbox's SES has only the domain of MailFrom")
	}
}

func readMail(body io.Reader) (Mail, error) {
	type content struct{ Data string }
	var in struct {
		FromEmailAddress string
		Destination      struct{ ToAddresses []string }
		Content          struct {
			Simple struct {
				Subject content
				Body    struct{ Text, HTML content }
			}
		}
	}
	err := json.NewDecoder(body).Decode(&in)
	m := in.Content.Simple
	return Mail{From: in.FromEmailAddress, To: in.Destination.ToAddresses, Subject: m.Subject.Data, Text: m.Body.Text.Data, HTML: m.Body.HTML.Data}, err
}

func (s *Sandbox) deliver(m Mail) {
	m.At = s.Now()
	s.post.mu.Lock()
	s.post.sent = append(s.post.sent, m)
	s.post.mu.Unlock()
	s.note(Step{Type: "mail", Result: "sent", Detail: m.Subject})
	if s.cfg.OnMail != nil {
		s.outputMu.Lock()
		defer s.outputMu.Unlock()
		s.cfg.OnMail(m)
	}
}
