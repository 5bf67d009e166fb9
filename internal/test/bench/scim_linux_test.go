package bench_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

type scimReply struct {
	ID           string
	TotalResults int
	Resources    []struct{ ID string }
}

func askScim(b *testing.B, s *sandbox.Sandbox, request, body string) (reply scimReply) {
	status, text, err := s.AskScim(b.Context(), request, body)
	if err != nil || status/100 != 2 || json.Unmarshal([]byte(text), &reply) != nil {
		b.Errorf("%s: %d %s, %v", request, status, text, err)
	}
	return reply
}

func scimUser(i int) string {
	return fmt.Sprintf(`{"userName":"u%d","externalId":"x%[1]d","name":{"givenName":"Pat","familyName":"Name%[1]d"},"emails":[{"type":"work","value":"p%[1]d@corp.example"}]}`, i)
}

func filtered(format string, i int) string {
	return "GET /Users?filter=" + url.QueryEscape(fmt.Sprintf(format, i))
}

// Requests start on a schedule, and are timed from then, so a slow reply hides no other.
func BenchmarkScimRate(b *testing.B) {
	const perSecond, requests, stepsEach = 25, 3000, 5
	s := start(b, sandbox.Config{})
	go func() { _ = s.Serve(b.Context()) }()
	var group sync.WaitGroup
	began, millis := time.Now(), make([]float64, requests)
	for person := range requests / stepsEach {
		group.Go(func() {
			n := person * stepsEach
			ask := func(request, body string) scimReply {
				due := began.Add(time.Duration(n) * time.Second / perSecond)
				time.Sleep(time.Until(due))
				defer func() { millis[n], n = time.Since(due).Seconds()*1000, n+1 }()
				return askScim(b, s, request, body)
			}
			ask(filtered(`userName eq "u%d"`, person), "")
			user := "/Users/" + ask("POST /Users", scimUser(person)).ID
			ask("GET "+user, "")
			ask("PATCH "+user, `{"Operations":[{"op":"Replace","path":"name.familyName","value":"Other"}]}`)
			ask("PATCH "+user, `{"Operations":[{"op":"Replace","path":"active","value":"False"}]}`)
		})
	}
	group.Wait()
	slices.Sort(millis)
	b.ReportMetric(millis[requests/2], "p50-ms")
	report(b, "p99-ms", millis[requests*99/100], 0, 99.99)
	report(b, "zip-MB", zipMB(b, "scim"), 1, 5.99)
}

// itemCounter counts the items in DynamoDB's replies, and an empty reply as one. No request has a filter.
type itemCounter struct {
	next  func(*http.Request) (*http.Response, error)
	items *atomic.Int64
}

func (c itemCounter) Do(r *http.Request) (*http.Response, error) {
	resp, err := c.next(r)
	if err == nil && strings.HasPrefix(r.Header.Get("X-Amz-Target"), "DynamoDB") {
		body := must(io.ReadAll(resp.Body))
		c.items.Add(int64(max(1, bytes.Count(body, []byte(`"pk":`)))))
		err, resp.Body = resp.Body.Close(), io.NopCloser(bytes.NewReader(body))
	}
	return resp, err
}

func BenchmarkScimReads(b *testing.B) {
	var items atomic.Int64
	var growing atomic.Bool
	s := start(b, sandbox.Config{Adjust: func(_ string, env *function.Env) {
		emulator := env.AWS.HTTPClient
		env.AWS.HTTPClient = itemCounter{func(r *http.Request) (*http.Response, error) {
			// No new user's externalId is taken, and the emulator would go through the whole table to say so.
			if growing.Load() && strings.HasSuffix(r.Header.Get("X-Amz-Target"), ".Query") {
				return &http.Response{StatusCode: http.StatusOK, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(`{"Items":[]}`))}, nil
			}
			return emulator.Do(r)
		}, &items}
	}})
	users := 0
	growTo := func(n int) (lookUp, paging float64) {
		for growing.Store(true); users < n; users++ {
			askScim(b, s, "POST /Users", scimUser(users))
		}
		growing.Store(false)
		items.Store(0)
		for _, filter := range []string{`userName eq "u%d"`, `externalId eq "x%d"`, `emails[type eq "work"].value eq "p%d@corp.example"`} {
			if found := askScim(b, s, filtered(filter, n/2), "").TotalResults; found != 1 {
				b.Errorf("%s finds %d", filter, found)
			}
		}
		lookUp = float64(items.Swap(0)) / 3
		seen := map[string]bool{}
		for index := 1; index <= n; index += 100 {
			for _, u := range askScim(b, s, fmt.Sprintf("GET /Users?startIndex=%d&count=100", index), "").Resources {
				seen[u.ID] = true
			}
		}
		if len(seen) != n {
			b.Errorf("the pages have %d of %d users", len(seen), n)
		}
		return lookUp, float64(items.Load())
	}
	few, _ := growTo(500)
	_, tenth := growTo(5000)
	many, all := growTo(50_000)
	b.ReportMetric(few, "items/look-up-of-500")
	report(b, "items/look-up-of-50000", many, 1, few)
	b.ReportMetric(all/50_000, "items/user-paged")
	report(b, "items-for-10x", all/tenth, 1, 12)
}
