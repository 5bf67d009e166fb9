package hris_test

import (
	"context"
	"net/http"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/source/hris"
	"github.com/helixprov/helixprov/internal/test/sapkey"
)

type secret string

func (s secret) Value(context.Context) (string, error) { return string(s), nil }
func (secret) Forget()                                 {}

func (secret) Replace(context.Context, string, string, string) error { return nil }

// deadlines notes when each call would be given up, and makes none.
type deadlines []time.Time

func (d *deadlines) RoundTrip(r *http.Request) (*http.Response, error) {
	deadline, _ := r.Context().Deadline()
	*d = append(*d, deadline)
	return nil, context.DeadlineExceeded
}

func TestACallToSuccessFactorsOutlastsItsGateway(t *testing.T) {
	vendor, _ := hris.Lookup("successfactors")
	var calls deadlines
	client, err := hris.NewClient(hris.Config{Vendor: vendor, URL: "http://127.0.0.1", Secret: secret(sapkey.Secret("api")), Now: time.Now, Zone: time.UTC, Transport: &calls})
	if err != nil {
		t.Fatal(err)
	}
	began := time.Now()
	if _, err := client.All(t.Context()); err == nil || len(calls) == 0 || calls[0].Sub(began) <= 7*time.Minute {
		t.Errorf("from %v, the deadlines are %v, and the error %v", began, calls, err)
	}
}
