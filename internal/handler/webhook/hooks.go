package webhook

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/gateway"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/source/hrhook"
)

// postHook takes an HR system's webhook. It trusts no more of it than who has
// changed, and answers 200, the one status that every vendor takes for success.
func (s *server) postHook(ctx context.Context, vendor hrhook.Vendor, req gateway.Request) reply {
	if vendor.IsPing != nil && vendor.IsPing(req.Body) {
		return reply{status: http.StatusOK}
	}
	ok, err := req.Header.Get(vendor.Signature) != "", error(nil)
	if ok {
		ok, err = s.keyring.Proves(ctx, func(keys Keys) (bool, error) {
			for key := range strings.FieldsSeq(keys.HRSigningKey) {
				if vendor.Verify(key, req.Header, req.Body, time.Now()) { // the sender knows nothing of a sandbox's clock
					return true, nil
				}
			}
			return false, nil
		})
	}
	switch {
	case err != nil:
		return ourFault(err)
	case !ok:
		return refuse(http.StatusUnauthorized, fmt.Sprintf("a valid %s, made with hr_signing_key of the webhook secret, is required", vendor.Signature))
	}

	notices, err := vendor.Notices(req.Body, s.now())
	if err != nil {
		return refuse(http.StatusBadRequest, err.Error())
	}
	if len(notices) > maxNotices {
		notices = []hrhook.Notice{{}} // a mass edit is cheaper as one read of everyone
	}
	bodies := make([]string, len(notices))
	for i, notice := range notices {
		bodies[i] = queue.Read{PersonID: notice.PersonID, RevokedAt: notice.RevokedAt}.Body()
	}
	if _, err := queue.Send(ctx, s.sqs, s.queues[queue.Intake], bodies...); err != nil {
		return ourFault(err)
	}
	return reply{status: http.StatusOK, Queued: len(notices)}
}

const maxNotices = 500
