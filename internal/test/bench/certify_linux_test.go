package bench_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/tool/issuer"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// keepBatches gives table the items that are written in batches, after as long as DynamoDB may take.
func keepBatches(table *partitions, others http.Handler) *httptest.Server {
	return httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.Header.Get("X-Amz-Target"), ".BatchWriteItem") {
			others.ServeHTTP(w, r)
			return
		}
		table.noteBatch(must(io.ReadAll(r.Body)))
		time.Sleep(20 * time.Millisecond)
		_, _ = io.WriteString(w, "{}")
	}))
}

func BenchmarkCertification(b *testing.B) {
	const people, managers = 100_000, 10_000
	table, ctx := newPartitions(nil), b.Context()
	var visitors []issuer.Person
	for manager := 1; manager < managers; manager += 33 {
		visitors = append(visitors, issuer.Person{Name: strconv.Itoa(manager), Address: oldUser(manager).Email})
	}
	s := start(b, sandbox.Config{Console: &sandbox.Console{People: visitors}, Adjust: func(name string, env *function.Env) {
		if name == "console" {
			table.next, env.AWS.HTTPClient = env.AWS.HTTPClient, table
		}
	}})
	pages := servePages(s, populate(s, people, true))
	defer pages.Close()
	front := keepBatches(table, pages.Config.Handler)
	defer front.Close()

	check(b, s.Ledger().AddCertification(ctx, must(certify.New("Q1", s.Now().AddDate(0, 0, 21).Format(time.DateOnly), "bench", s.Now()))))
	_, took, mib := invoke(b, build(b, "../../../functions/audit-search"), s, front.URL, queue.Certify{Name: "Q1"}.Body())
	table.sort()
	if c := must(s.Ledger().Certification(ctx, "Q1")); c.State != certify.Open || c.Accounts != people+1 {
		b.Fatalf("it is %+v", c)
	}
	report(b, "s", took.Seconds(), 0, 120)
	report(b, "MiB", mib, 1, 256)
	report(b, "deciders", float64(len(table.sorts["mail"])/2), managers+1, managers+1) // each has a mail and a reminder, and so have the operators

	var millis, read []float64
	for _, visitor := range visitors {
		address, manager := visitor.Address, must(strconv.Atoi(visitor.Name))
		browser := &http.Client{Jar: must(cookiejar.New(nil))}
		check(b, must(issuer.SignIn(ctx, browser, s.ConsoleURL+"/certifications/Q1", address)).Body.Close()) //nolint:bodyclose // it is closed
		table.items.Store(0)
		began := time.Now()
		resp := must(browser.Do(must(http.NewRequestWithContext(ctx, http.MethodGet, s.ConsoleURL+"/certifications/Q1", nil)))) //nolint:bodyclose // it is closed below
		body := must(io.ReadAll(resp.Body))
		millis, read = append(millis, time.Since(began).Seconds()*1000), append(read, float64(table.items.Load()))
		if resp.Body.Close() != nil || !bytes.Contains(body, []byte(oldUser(10*manager+9).PrincipalID)) {
			b.Fatalf("the page of %s lacks their people: %s", address, body)
		}
	}
	report(b, "page-p99-ms", slices.Sorted(slices.Values(millis))[len(millis)*99/100-1], 0, 100)
	report(b, "page-items", slices.Max(read), 10, 12)
}
