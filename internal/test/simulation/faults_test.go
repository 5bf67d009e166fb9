package simulation_test

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/aws/aws-lambda-go/lambdacontext"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// faults sits between the functions and everything that they call.
type faults struct {
	box    *sandbox.Sandbox
	outage helixtest.Fault
	helix  *http.Transport

	mu       sync.Mutex
	dice     *rand.Rand
	percent  int
	injected int
	began    map[string]int64 // how many stalls there had been when an invocation was first seen

	stalling atomic.Bool
	stalls   atomic.Int64
	clock    sync.RWMutex // no call to Helix is under way while the clock jumps
}

// roll returns one of kinds, or mostly "".
func (f *faults) roll(kinds ...string) string {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.dice.IntN(100) >= f.percent {
		return ""
	}
	f.injected++
	return kinds[f.dice.IntN(len(kinds))]
}

func (f *faults) stop() { f.set(0) }

func (f *faults) set(percent int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.percent = percent
}

func (f *faults) atHelix(helixtest.Call) helixtest.Fault {
	switch f.roll("outage", "throttle", "expire", "hang up", "lost reply", "lost reply", "error after the write") {
	case "outage":
		return f.outage
	case "throttle":
		return helixtest.Throttled(time.Minute)
	case "expire":
		f.box.Portal.ExpireTokens()
	case "hang up":
		return helixtest.Fault{Hangup: true}
	case "lost reply":
		return helixtest.LostReply()
	case "error after the write":
		return helixtest.Fault{Status: http.StatusGatewayTimeout, Applied: true}
	}
	return helixtest.Fault{}
}

type transport func(*http.Request) (*http.Response, error)

func (t transport) RoundTrip(r *http.Request) (*http.Response, error) { return t(r) }

func (f *faults) adjust(_ string, env *function.Env) {
	emulator := env.AWS.HTTPClient
	env.AWS.HTTPClient = &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) { return f.atAWS(r, emulator.Do) })}
	env.Transport = transport(func(r *http.Request) (*http.Response, error) {
		f.clock.RLock()
		defer f.clock.RUnlock()
		if f.overran(r.Context()) { // as its context would say, had the time really passed
			return nil, context.DeadlineExceeded
		}
		return f.helix.RoundTrip(r)
	})
}

func (f *faults) overran(ctx context.Context) bool {
	invocation, _ := lambdacontext.FromContext(ctx)
	f.mu.Lock()
	defer f.mu.Unlock()
	if _, ok := f.began[invocation.AwsRequestID]; !ok {
		f.began[invocation.AwsRequestID] = f.stalls.Load()
	}
	return f.began[invocation.AwsRequestID] < f.stalls.Load()
}

var errReset = errors.New("connection reset")

func (f *faults) atAWS(r *http.Request, send transport) (*http.Response, error) {
	reply := func(status int, body string) (*http.Response, error) {
		return &http.Response{StatusCode: status, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(body)), Request: r}, nil
	}
	f.overran(r.Context())
	kind := f.roll("error", "throttle", "refusal", "half failure", "lost reply", "lost reply", "lost for good", "die before", "die after", "stall before", "stall after")
	switch target := r.Header.Get("X-Amz-Target"); {
	case kind == "error":
		return reply(500, `{"__type":"InternalServerError"}`)
	case kind == "throttle":
		return reply(400, `{"__type":"ThrottlingException"}`)
	case kind == "refusal":
		return reply(400, `{"__type":"AccessDeniedException"}`)
	case kind == "half failure" && strings.HasSuffix(target, "SendMessageBatch"):
		return reply(200, `{"Successful":[],"Failed":[{"Id":"0","Code":"InternalError","SenderFault":false}]}`)
	case kind == "half failure" && strings.HasSuffix(target, "TransactWriteItems"):
		return reply(400, `{"__type":"TransactionCanceledException","CancellationReasons":[{"Code":"None"},{"Code":"TransactionConflict"}]}`)
	case kind == "die before":
		sandbox.Crash(r.Context())
		return nil, errReset
	case kind == "stall before":
		f.stall()
	}

	resp, err := send(r)
	switch {
	case err != nil:
	case kind == "stall after":
		f.stall()
	case kind == "lost for good": // with an error that the SDK does not retry
		_ = resp.Body.Close()
		return reply(400, `{"__type":"GatewayGaveUp"}`)
	case kind == "die after":
		sandbox.Crash(r.Context())
		fallthrough
	case kind == "lost reply":
		return nil, errors.Join(errReset, resp.Body.Close())
	}
	return resp, err
}

// stall outlasts every lease and visibility timeout, and lets other workers
// take the messages over before the stalled one goes on.
func (f *faults) stall() {
	if f.stalling.Swap(true) {
		return
	}
	defer f.stalling.Store(false)
	f.clock.Lock()
	f.box.Advance(13 * time.Minute)
	f.stalls.Add(1)
	f.clock.Unlock()
	if _, err := f.box.Drain(context.Background()); err != nil {
		panic(err)
	}
}
