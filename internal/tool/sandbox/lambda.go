package sandbox

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/aws/aws-lambda-go/lambdacontext"

	"github.com/helixprov/helixprov/internal/platform/function"
)

// lambda is one function. As on AWS, an instance serves one invocation at a
// time and keeps its memory for the next.
type lambda[In, Out any] struct {
	timeout time.Duration
	start   func() (function.Handler[In, Out], error)

	mu   sync.Mutex
	idle []function.Handler[In, Out]
}

// deploy starts a first instance at once, so that bad settings show early.
func deploy[In, Out any](s *Sandbox, name string, timeout time.Duration, build func(function.Env) (function.Handler[In, Out], error)) (*lambda[In, Out], error) {
	l := &lambda[In, Out]{timeout: timeout, start: func() (function.Handler[In, Out], error) {
		env := s.Env(logWriter{s})
		env.AWS.APIOptions = append(slices.Clone(env.AWS.APIOptions), s.inFlight.watchDelays(s.Now))
		if s.cfg.Adjust != nil {
			s.cfg.Adjust(name, &env)
		}
		return build(env)
	}}
	handler, err := l.start()
	l.idle = append(l.idle, handler)
	return l, err
}

var errCrashed = errors.New("the function crashed")

type crashKey struct{}

// Crash ends the invocation that ctx belongs to as if its process had died:
// it makes no further call, and neither its reply nor its memory survives.
func Crash(ctx context.Context) {
	if cancel, ok := ctx.Value(crashKey{}).(context.CancelCauseFunc); ok {
		cancel(errCrashed)
	}
}

func (l *lambda[In, Out]) invoke(ctx context.Context, in In) (Out, error) {
	var none Out
	handler, err := l.take()
	if err != nil {
		return none, err
	}
	ctx, stop := context.WithTimeout(ctx, l.timeout)
	defer stop()
	ctx, crash := context.WithCancelCause(ctx)
	defer crash(nil)
	ctx = lambdacontext.NewContext(context.WithValue(ctx, crashKey{}, crash), &lambdacontext.LambdaContext{AwsRequestID: rand.Text()})

	out, err := handler(ctx, in)
	if ctx.Err() != nil {
		return none, context.Cause(ctx)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.idle = append(l.idle, handler)
	return out, err
}

func (l *lambda[In, Out]) take() (function.Handler[In, Out], error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.idle) == 0 {
		return l.start()
	}
	handler := l.idle[len(l.idle)-1]
	l.idle = l.idle[:len(l.idle)-1]
	return handler, nil
}
