package function

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/aws/aws-lambda-go/lambdacontext"

	"github.com/helixprov/helixprov/pkg/helix"
)

// Logger writes JSON lines to e.Out, with the id of the invocation where the
// context has one. Logs carry ids, and never names, addresses or secrets.
func (e Env) Logger() *slog.Logger {
	return slog.New(withRequestID{slog.NewJSONHandler(e.Out, &slog.HandlerOptions{ReplaceAttr: lambdacontext.ReplaceAttr})})
}

type withRequestID struct{ slog.Handler }

func (h withRequestID) Handle(ctx context.Context, r slog.Record) error {
	if lc, ok := lambdacontext.FromContext(ctx); ok {
		r.AddAttrs(slog.String("requestId", lc.AwsRequestID))
	}
	return h.Handler.Handle(ctx, r)
}

// Loggable returns the text of err without Helix's own words, which can quote
// a name or an address.
func Loggable(err error) string {
	text := err.Error()
	if e, ok := errors.AsType[*helix.Error](err); ok && e.Message != "" {
		text = strings.ReplaceAll(text, ": "+strconv.Quote(e.Message), "")
	}
	return text
}

// Safely runs do and turns a panic into an error, so that it fails one message
// and not the process. A panic's value is kept only if the runtime made it,
// since any other may hold personal data.
func Safely(do func() error) (err error) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case runtime.Error:
			err = fmt.Errorf("panic: %w\n%s", value, debug.Stack())
		default:
			err = fmt.Errorf("panic with a %T\n%s", value, debug.Stack())
		}
	}()
	return do()
}
