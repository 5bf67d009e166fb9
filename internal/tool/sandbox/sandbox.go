// Package sandbox runs a whole stack inside one process, on loopback.
//
// The handlers are the ones that are deployed, and they reach an embedded AWS
// emulator and a simulated Portal through their real clients. The sandbox adds
// what AWS would: queue pollers, schedules, the HTTP API and the stack's
// outputs. It never reads the user's AWS settings.
//
// Nothing runs by itself. Call [Sandbox.Settle] to work off the queues,
// [Sandbox.RunUntil] to pass time as well, or [Sandbox.Serve] to stay up.
// [Sandbox.Pass] also fires the schedules, and may be called while it serves.
package sandbox

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/handler/webhook"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/tool/issuer"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// Config describes a sandbox. The zero Config is ready to use.
type Config struct {
	// Parameters are the stack's. If HelixURL is set, the sandbox works on that
	// tenant with Credentials, and has no simulated Portal.
	Parameters  stack.Parameters
	Credentials secret.Helix

	Account Account

	// HRSecret is the value of the HR secret, if Parameters name an HR system.
	HRSecret string

	// Console, if set, gives the stack a console.
	Console *Console

	// Portal describes the simulated Portal, which gets the sandbox's clock.
	Portal helixtest.Config

	// Port is where the sandbox listens on 127.0.0.1. If zero, any free one.
	Port int

	// Start is the time on the sandbox's clock at first. If zero, it is now.
	Start time.Time

	// Log takes the functions' log and metric lines. If nil, they are dropped.
	Log io.Writer

	// OnOutcome, if set, is told what came of each message. Calls do not overlap.
	OnOutcome func(provision.Outcome)

	// OnPublish, if set, is told of each outcome event in the same way. There are
	// some only if Parameters name a bus, which the sandbox replaces with its own.
	OnPublish func(detailType, detail string)

	// OnMail, if set, is told of each mail in the same way.
	OnMail func(Mail)

	// Adjust, if set, may change the surroundings of each new instance of a
	// function, to watch its calls or make them fail.
	Adjust func(name string, env *function.Env)
}

// Sandbox is a running stack.
type Sandbox struct {
	stack.Stack

	// Endpoint is the address that stands in for AWS to other programs.
	Endpoint string

	// Keys are the value of the webhook secret.
	Keys webhook.Keys

	// ScimToken opens the SCIM endpoint, which a sandbox always has.
	ScimToken string

	// Issuer is the console's, unless it has none or Parameters name another.
	Issuer *issuer.Issuer

	// Portal is the simulated tenant, or nil.
	Portal *helixtest.Server

	cfg       Config
	clock     *clock
	front     *http.Server
	functions functions
	pollers   []*poller
	inFlight  inFlight
	stream    stream
	post      post
	cleanups  []func(context.Context) error
	aged      atomic.Bool // whether messages count as having been tried for days
	quiet     atomic.Bool // see Quietly
	outputMu  sync.Mutex
	journal   *journal // while time is being passed; outputMu guards it

	// serving is shared by the loops of Serve. Whoever passes time takes it whole,
	// since the stack is at rest only if nobody else has a message in hand.
	serving sync.RWMutex
}

// Start makes a sandbox. Close it when done.
func Start(ctx context.Context, cfg Config) (*Sandbox, error) {
	s := &Sandbox{cfg: cfg, clock: newClock(cfg.Start), Keys: webhook.Keys{SigningSecret: rand.Text()[:24] + rand.Text()[:24], BearerToken: rand.Text(), HRSigningKey: rand.Text()}}
	// The emulator's state is shared by the whole process, so names must differ.
	s.Stack = stack.Stack{Name: "sandbox-" + strings.ToLower(rand.Text()[:8]), AWS: emulator(), Now: s.clock.now, Parameters: cfg.Parameters}
	s.Scim, s.ScimToken, s.TimeZone = "true", rand.Text(), cmp.Or(s.TimeZone, stack.DefaultZone)
	s.inFlight = inFlight{sqs: sqs.NewFromConfig(s.AWS), messages: map[string]hidden{}}
	if s.HelixURL == "" {
		cfg.Portal.Now = s.Now
		s.Portal = helixtest.NewServer(cfg.Portal)
		s.HelixURL, s.cfg.Credentials.Credentials = s.Portal.URL, s.Portal.Credentials()
	}
	for _, step := range []func(context.Context) error{s.createResources, s.serveConsole, s.deployFunctions, s.listen, s.deployMail} {
		if err := step(ctx); err != nil {
			return nil, errors.Join(fmt.Errorf("start the sandbox: %w", err), s.Close())
		}
	}
	return s, nil
}

// Close stops the sandbox and forgets all that it stored.
func (s *Sandbox) Close() error {
	var errs []error
	if s.front != nil {
		errs = append(errs, s.front.Close())
	}
	if s.Portal != nil {
		s.Portal.Close()
	}
	for _, cleanup := range s.cleanups {
		errs = append(errs, cleanup(context.Background()))
	}
	return errors.Join(errs...)
}

// logWriter keeps the lines of concurrent functions apart.
type logWriter struct{ *Sandbox }

func (w logWriter) Write(line []byte) (int, error) {
	if w.cfg.Log == nil {
		return len(line), nil
	}
	w.outputMu.Lock()
	defer w.outputMu.Unlock()
	return w.cfg.Log.Write(line)
}

func (s *Sandbox) tell(o provision.Outcome) {
	for _, other := range o.Besides() {
		s.note(stepOf(provision.Outcome{Type: o.Type, PersonID: o.PersonID, Outcome: other}))
	}
	s.note(stepOf(o))
	if s.cfg.OnOutcome != nil && !s.quiet.Load() {
		s.outputMu.Lock()
		defer s.outputMu.Unlock()
		s.cfg.OnOutcome(o)
	}
}

// Quietly runs do, and meanwhile tells the Config's callbacks nothing.
func (s *Sandbox) Quietly(do func() error) error {
	s.quiet.Store(true)
	defer s.quiet.Store(false)
	return do()
}
