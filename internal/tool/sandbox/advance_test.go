package sandbox_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// morning is 10:00 in Berlin, two days before summer time.
var morning = time.Date(2021, time.March, 26, 9, 0, 0, 0, time.UTC)

func start(t *testing.T, cfg sandbox.Config) *sandbox.Sandbox {
	cfg.Start, cfg.Parameters.TimeZone = morning, "Europe/Berlin"
	s, err := sandbox.Start(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func minute(t time.Time) string { return t.UTC().Format("2006-01-02 15:04") }

func TestTimePassesByASpanToAnInstantOrToTheEndOfADate(t *testing.T) {
	for when, want := range map[string]string{
		"0s": "2021-03-26 09:00", "90m": "2021-03-26 10:30", "1.5d": "2021-03-27 21:00", "1w2d3h": "2021-04-04 12:00",
		"2021-03-26": "2021-03-26 23:00", "2021-03-28": "2021-03-28 22:00", "2021-03-27T08:00:00+01:00": "2021-03-27 07:00",
	} {
		if p, err := start(t, sandbox.Config{}).Pass(t.Context(), when); err != nil || minute(p.Now) != want {
			t.Errorf("%s leads to %s, want %s: %v", when, p.Now, want, err)
		}
	}
}

func TestABadTimeIsRefusedAndMovesNothing(t *testing.T) {
	s := start(t, sandbox.Config{})
	for when, want := range map[string]string{
		"": "not a span", "3": "not a span", "1y": "not a span", "1d-2h": "not a span", "2021-02-30": "not a span", "2021-03-27T08:00": "not a span",
		"-1h": "cannot go back", "2021-03-25": "cannot go back",
		"9999-12-31": "10 years ahead", strings.Repeat("9", 400) + "d": "10 years ahead",
	} {
		if _, err := s.Pass(t.Context(), when); !errors.Is(err, sandbox.ErrWhen) || !strings.Contains(err.Error(), want) || minute(s.Now()) != minute(morning) {
			t.Errorf("%.20q gives %v, and the time %s", when, err, s.Now())
		}
	}
}

// withHR starts a sandbox whose HR system has a joiner for the 29th, and calls onRead whenever it is read.
func withHR(t *testing.T, onRead func()) *sandbox.Sandbox {
	hr := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		onRead()
		_, _ = w.Write([]byte(`{"Report_Entry":[{"Employee_ID":"E1","First_Name":"Ines","Last_Name":"Faber","Email":"ines@corp.example","Hire_Date":"2021-03-29","Termination_Date":"","Status":"Active"}]}`))
	}))
	t.Cleanup(hr.Close)
	return start(t, sandbox.Config{Parameters: stack.Parameters{HRSystem: "workday", HRURL: hr.URL, Scope: "true"}, HRSecret: `{"username":"user","password":"token"}`})
}

func TestSchedulesAndDueStepsRunInOrderInTheStacksZone(t *testing.T) {
	p, err := withHR(t, func() {}).Pass(t.Context(), "3d")
	var got []string
	for _, step := range p.Steps {
		got = append(got, minute(step.At)+" "+step.Type+" "+string(step.Result))
	}
	want := []string{
		"2021-03-27 03:00 audit exported", "2021-03-27 03:15 hr-read read", "2021-03-27 03:15 onboard waiting",
		"2021-03-28 02:15 hr-read read", "2021-03-28 22:00 onboard waiting", // for a second read
		"2021-03-28 22:00 onboard created", "2021-03-29 02:00 audit exported",
	}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("%v (-want +got):\n%s%+v", err, diff, p.Steps)
	}
}

func TestInAYearAScheduleFiresAMonthsWorthOfTimesFromTheFirstNightToTheLast(t *testing.T) {
	s := start(t, sandbox.Config{})
	p, err := s.Pass(t.Context(), "365d")
	names, _ := s.Audits().Names(t.Context())
	if err != nil || len(names) != sandbox.MostFirings || p.Skipped != 365-len(names) ||
		!strings.HasPrefix(names[0], "2021-03-27T03") || !strings.HasPrefix(names[len(names)-1], "2022-03-26T03") {
		t.Errorf("%d runs were skipped, and the exports are %v: %v", p.Skipped, names, err)
	}
}

func TestAnInterruptedPassageFinishesItsStepAndCanGoOn(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	s := withHR(t, interrupt)
	if _, err := s.Pass(ctx, "30d"); !errors.Is(err, context.Canceled) || minute(s.Now()) != "2021-03-27 03:15" {
		t.Fatalf("it ended at %s with %v", s.Now(), err)
	}
	if _, err := s.Pass(t.Context(), "3d"); err != nil || len(s.Portal.Users()) != 2 {
		t.Errorf("the tenant has %v: %v", s.Portal.Users(), err)
	}
}

func TestAStackThatWasFoundEarlierFollowsTheSandboxsClock(t *testing.T) {
	s := start(t, sandbox.Config{})
	cfg := s.AWS
	cfg.BaseEndpoint = &s.Endpoint
	found, err := stack.Find(t.Context(), cfg, sandbox.Alias)
	if err != nil || minute(found.Now()) != minute(morning) {
		t.Fatal(err, found)
	}
	s.Advance(48 * time.Hour)
	if _, err := found.Ledger().Paused(t.Context()); err != nil || minute(found.Now()) != "2021-03-28 09:00" {
		t.Errorf("its time is %s: %v", found.Now(), err)
	}
}

func TestADeployedStackHasTheMachinesTimeWhateverLaterRepliesSay(t *testing.T) {
	s := start(t, sandbox.Config{})
	target, _ := url.Parse(s.Endpoint)
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ModifyResponse = func(r *http.Response) error {
		if strings.Contains(r.Request.Header.Get("Authorization"), "/cloudformation/") {
			r.Header.Del(stack.ClockHeader)
		}
		return nil
	}
	deployed := httptest.NewServer(proxy)
	defer deployed.Close()
	cfg := s.AWS
	cfg.BaseEndpoint = &deployed.URL
	found, err := stack.Find(t.Context(), cfg, sandbox.Alias)
	if err != nil {
		t.Fatal(err)
	}
	before := time.Now()
	if _, err := found.Ledger().Paused(t.Context()); err != nil || found.InSandbox || found.Now().Before(before) {
		t.Errorf("its time is %s: %v", found.Now(), err)
	}
}
