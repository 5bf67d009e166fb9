package webhook

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/gateway"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

// problem is one invalid event of a request.
type problem struct {
	Position int    `json:"position"` // in the array, from 0
	Field    string `json:"field,omitempty"`
	Problem  string `json:"problem"`
}

func (s *server) postEvents(ctx context.Context, req gateway.Request) reply {
	ok, err := offersProof(req), error(nil)
	if ok {
		ok, err = s.keyring.Proves(ctx, func(keys Keys) (bool, error) { return keys.prove(req) })
	}
	switch {
	case err != nil:
		return ourFault(err)
	case !ok:
		return refuse(http.StatusUnauthorized, "a valid Standard Webhooks signature, at most five minutes old, or the bearer token is required")
	case len(req.Body) > event.MaxRequestBytes:
		return refuse(http.StatusRequestEntityTooLarge, fmt.Sprintf("the request is %d bytes long, and the limit is %d", len(req.Body), event.MaxRequestBytes))
	}
	items := split(req.Body)
	if len(items) > event.MaxRequestEvents {
		return refuse(http.StatusRequestEntityTooLarge, fmt.Sprintf("the request has %d events, and the limit is %d", len(items), event.MaxRequestEvents))
	}

	now := s.now()
	posted := check(items, now)
	bodies, err := messages(posted, now)
	if errors.Is(err, queue.ErrTooLong) {
		return refuse(http.StatusRequestEntityTooLarge, err.Error())
	} else if err != nil {
		return ourFault(err)
	}
	r := reply{status: http.StatusAccepted}
	var letters []queue.Letter
	for i, p := range posted {
		if invalid, ok := errors.AsType[*event.Error](p.err); ok {
			r.Invalid = append(r.Invalid, problem{i, invalid.Field, invalid.Problem})
			letters = append(letters, queue.Letter{Body: string(items[i]), Refusal: *refusal.Invalid(invalid)})
		} else if p.err != nil {
			return ourFault(p.err)
		} else {
			r.Queued++
		}
	}

	var group errgroup.Group
	for t, bodies := range bodies {
		group.Go(func() error { _, err := queue.Send(ctx, s.sqs, s.queues[t], bodies...); return err })
	}
	group.Go(func() error { return s.dead.Send(ctx, letters...) })
	if err := group.Wait(); err != nil {
		return ourFault(err)
	}
	if len(r.Invalid) > 0 {
		r.status = http.StatusBadRequest
		r.Error = fmt.Sprintf("%d of %d events are invalid and went to the dead-letter queue", len(r.Invalid), len(items))
	}
	return r
}

// split returns the elements of a JSON array. Anything else is one event, and
// the decoder says what is wrong with it.
func split(body []byte) []json.RawMessage {
	var items []json.RawMessage
	if json.Unmarshal(bytes.TrimPrefix(body, []byte("\uFEFF")), &items) != nil || items == nil {
		return []json.RawMessage{body}
	}
	return items
}
