package e2e_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

// Each case has the employments that HR enters on some days, and what the person
// has at noon on each day from 1 to 14 March: an account (#), a second one (2), or a
// review beside it (?). Everyone is read each morning.
func TestEmploymentsInSuccessFactors(t *testing.T) {
	t.Parallel()
	const long = "2020-01-06"
	on := func(n int) string { return fmt.Sprintf("2027-03-%02d", n) }
	steady, ending := job{start: long}, job{start: long, end: on(3)}
	type entries = map[int][]job
	for name, c := range map[string]struct {
		entered entries
		want    string
	}{
		"a termination":                         {entries{1: {ending}}, "###..........."},
		"an earlier last day of work":           {entries{1: {{start: long, end: on(31), lastWorked: on(2)}}}, "##............"},
		"an old last day of work, and no end":   {entries{1: {{start: long, lastWorked: "2019-06-30"}}}, "##############"},
		"leave, suspension and a custom code":   {entries{1: {steady}, 2: {{start: long, code: "U"}}, 4: {{start: long, code: "S"}}, 6: {{start: long, code: "X1"}}}, "##############"},
		"a global assignment that ends":         {entries{1: {steady}, 2: {{start: long, code: "D"}, {start: on(2), end: on(5), class: "GA", department: "Sales"}}}, "##############"},
		"one of two jobs ends":                  {entries{1: {ending, {start: "2024-01-08"}}}, "##############"},
		"both jobs end":                         {entries{1: {ending, {start: "2024-01-08", end: on(6)}}}, "######........"},
		"a conversion over a weekend":           {entries{1: {ending}, 2: {ending, {start: on(6)}}}, "##############"},
		"a conversion entered that evening":     {entries{1: {ending}, -3: {ending, {start: on(6)}}}, "##############"},
		"a new employment after a long gap":     {entries{1: {ending, {start: on(13)}}}, "###?????????##"},
		"the same, entered that evening":        {entries{1: {ending}, -3: {ending, {start: on(13)}}}, "###?????????##"},
		"a rehire after the deletion":           {entries{1: {ending}, 6: {ending, {start: on(9)}}}, "###.....222222"},
		"a future rehire blanks the end":        {entries{1: {ending}, 2: {{start: on(9), gap: on(4)}}}, "###.....222222"},
		"the same, and no end was ever seen":    {entries{1: {steady}, 2: {{start: on(9), gap: on(4)}}}, "###.....222222"},
		"the same, after the deletion":          {entries{1: {ending}, 6: {{start: on(9), gap: on(4)}}}, "###.....222222"},
		"the same, weeks ahead":                 {entries{1: {ending}, 2: {{start: on(13), gap: on(4)}}}, "###.........22"},
		"the same, and the start stays":         {entries{1: {ending}, 2: {steady}, 4: {{start: long, code: "T"}}, 9: {steady}}, "###.....222222"},
		"a pre-hire":                            {entries{1: {{start: on(5)}}}, "....##########"},
		"a start that is put off by days":       {entries{1: {{start: on(2)}}, 3: {{start: on(8)}}}, ".#############"},
		"a start that is put off by weeks":      {entries{1: {{start: on(2)}}, 3: {{start: on(16)}}}, ".#??????######"},
		"a hire that is taken back":             {entries{1: {{start: on(2)}}, 4: {{start: on(2), notHired: true}}, 13: {{start: on(2)}}}, ".##?????????##"},
		"a pre-hire outside the scope":          {entries{1: {{start: on(5), department: "Sales"}}}, ".............."},
		"a no-show, told ahead":                 {entries{1: {{start: on(5)}}, -4: {{start: on(5), code: "RNS"}}}, ".............."},
		"a no-show without an end":              {entries{1: {{start: on(5)}}, 6: {{start: on(5), code: "RNS"}}}, "....#........."},
		"a no-show who ends on the first day":   {entries{1: {{start: on(5)}}, 6: {{start: on(5), end: on(5), code: "RNS"}}}, "....#........."},
		"a no-show who ends before it":          {entries{1: {{start: on(5)}}, 6: {{start: on(5), end: on(4), code: "T"}}}, "....#........."},
		"a rehire who does not show":            {entries{1: {ending}, 5: {ending, {start: on(9)}}, 7: {ending, {start: on(9), code: "RNS"}}}, "###..........."},
		"an employment that is deleted":         {entries{1: {steady}, 12: {}}, "###########???"},
		"a conversion whose onboarding is late": {entries{1: {ending, {start: on(4), notHired: true}}, 6: {ending, {start: on(4)}}}, "###??#########"},
		"the same, and it is cancelled":         {entries{1: {ending, {start: on(4), notHired: true}}}, "###???????...."},
		"an end that today's status belies":     {entries{1: {steady}, 6: {{start: long, end: on(3), code: "A"}}, 9: {steady}}, "#####???######"},
		"an undone termination whose end stays": {entries{1: {ending}, 2: {{start: long, end: on(3), code: "A"}}, 9: {steady}}, "###?????######"},
		"the same, with a last day of work":     {entries{1: {{start: long, end: on(31), lastWorked: on(2), code: "A"}}, 9: {steady}}, "##??????######"},
		"an undone termination whose end goes":  {entries{1: {ending}, -3: {steady}}, "##############"},
		"a termination with a custom status":    {entries{1: {ending}, 4: {{start: long, end: on(3), code: "Inactive"}}}, "###..........."},
		"the same, entered late":                {entries{1: {steady}, 6: {{start: long, end: on(3), code: "Inactive"}}}, "#####........."},
		"job records that overlap and differ":   {entries{1: {steady}, 3: {{start: long, overlap: "T"}}, 6: {steady}}, "##???#########"},
		"job records that overlap and agree":    {entries{1: {{start: long, overlap: "A"}}, 6: {{start: long, end: on(3), overlap: "R"}}}, "#####........."},
		"a payout without an end":               {entries{1: {steady}, 6: {{start: long, end: on(3), code: "R"}, {start: on(4), code: "R"}}}, "#####........."},
		"the same, and it is to come":           {entries{1: {ending, {start: on(4), code: "R"}}}, "###..........."},
		"a payout beside a job that goes on":    {entries{1: {steady}, 2: {steady, {start: on(4), code: "R"}}}, "##############"},
		"a pension's payout":                    {entries{1: {steady}, 6: {{start: long, end: on(3), code: "R"}, {start: on(4), end: "2037-03-03", code: "R"}}}, "#####........."},
		"a payout that is to come":              {entries{1: {ending, {start: on(6), end: "2037-03-03", code: "R"}}}, "###..........."},
		"terminated, with an end far ahead":     {entries{1: {steady}, 12: {{start: long, end: "2098-12-31", code: "T"}}}, "###########???"},
		"onboarding that is completed":          {entries{1: {{start: on(5), notHired: true}}, 4: {{start: on(5)}}}, "....##########"},
		"onboarding that is cancelled":          {entries{1: {{start: on(12), notHired: true}}}, "...........???"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			v := startVendor(t, "successfactors")
			e, got, first := inesInHR(), "", ""
			e.id = "O'Neil 7"
			v.put(colleague())
			for n := 1; n <= len(c.want); n++ {
				if e.jobs = c.entered[n]; e.jobs != nil {
					v.put(e)
				}
				v.ok(v.nightly())
				v.until(on(n) + "T12:00:00Z")
				id := v.user(inesLogin).ID
				first = either(first == "", id, first)
				got += either(len(v.reviews()) > 0, "?", either(id == "", ".", either(id == first, "#", "2")))
				if e.jobs = c.entered[-n]; e.jobs != nil { // after the day's read
					v.put(e)
				}
				v.until(on(n+1) + "T04:15:00Z")
			}
			v.equal("the days", got, c.want)
			v.wantDead()
		})
	}
}

func TestAnApprovedRemovalLastsUntilTheEmploymentBegins(t *testing.T) {
	t.Parallel()
	for _, c := range [][2]job{
		{{start: "2027-03-15"}, {start: "2027-03-15"}},
		{{start: "2027-03-15", end: "2027-09-30"}, {start: "2027-03-15", end: "2027-09-30"}},
		{{start: "2027-02-22", notHired: true}, {start: "2027-02-22"}},
	} {
		v := startVendor(t, "successfactors")
		e := inesInHR()
		e.start = "2027-02-22"
		v.put(colleague())
		v.change(e)
		e.jobs = c[:1]
		v.put(e)
		read, f := v.preview(), v.forecast()
		planned := must(intake.NewPlanner(f, v.Env(io.Discard).Settings()).Plan(t.Context(), read.Source, f.Next(), read.Records()))(t)
		v.contains("the plan", intake.Summarize(planned).String(), "review 1")
		v.ok(v.nightly())
		v.wantReviews(lifecycle.DoubtfulRecord)
		v.decide(e.id, lifecycle.Approved)
		for range 2 {
			v.pass(day)
			v.ok(v.nightly())
			v.wantLogins()
		}
		e.jobs = c[1:]
		v.put(e)
		v.until("2027-03-15T04:15:00Z")
		v.ok(v.nightly())
		v.wantLogins(inesLogin)
		v.wantReviews()
		v.equal("whether a departure is scheduled", v.record(e.id).Leaving(), c[1].end != "")
	}
}

func TestAPayoutThatIsToComePutsOffNoLeave(t *testing.T) {
	t.Parallel()
	eachOf(t, []string{"successfactors", "successfactors/behind"}, func(v *vendor) {
		e := inesInHR()
		leaving := job{start: e.start, end: "2027-03-03"}
		for _, payout := range [][]job{nil, {{start: "2027-06-01", code: "R"}}, {{start: "2027-03-04", end: "2037-03-03", code: "R"}}} {
			e.jobs = append([]job{leaving}, payout...)
			v.put(e)
			v.ok(v.nightly())
			v.equal("the end", v.record(e.id).End.Effective.UTC().Format(time.DateOnly), "2027-03-04")
			v.pass(time.Hour)
		}
		v.until("2027-03-04T00:01:00Z")
		v.wantLogins()
		v.wantReviews()
	})
}

// Each person has had an account by one job since 2016. Today is 1 March 2027.
func TestAChangeInSuccessFactorsDeletesOnlyALeaver(t *testing.T) {
	t.Parallel()
	const desk, since = `department == "Service Desk"`, "2016-01-04"
	library := job{start: "2024-01-08", department: "Library"}
	retired := job{start: since, end: "2027-02-05", code: "R"}
	for name, c := range map[string]struct {
		scope             string
		jobs              []job
		accounts, reviews int
	}{
		"paid leave from the job in the scope": {desk, []job{{start: since, code: "P"}, library}, 1, 0},
		"a global assignment":                  {`employment_status == "A"`, []job{{start: since, code: "D"}, {start: "2027-02-23", class: "GA"}}, 1, 0},
		"active three days after the end":      {desk, []job{{start: since, end: "2027-02-26", code: "A"}}, 1, 1},
		"active on the day after the end":      {desk, []job{{start: since, end: "2027-02-28", code: "A"}}, 1, 1},
		"a true end yesterday":                 {desk, []job{{start: since, end: "2027-02-28"}}, 0, 0},
		"a payout for ten years":               {desk, []job{retired, {start: "2027-02-06", end: "2037-02-05", code: "R"}}, 0, 0},
		"a payout without an end":              {desk, []job{retired, {start: "2027-02-06", code: "R"}}, 0, 0},
	} {
		for _, system := range []string{"successfactors", "successfactors/behind"} {
			t.Run(name+"/"+system, func(t *testing.T) {
				v := startVendor(t, system, func(p *stack.Parameters) { p.Scope = c.scope })
				e := inesInHR()
				e.department, e.start = "Service Desk", since
				v.change(e)
				v.wantLogins(inesLogin)
				e.jobs = c.jobs
				v.put(e)
				for range 2 { // the employments come in both orders
					v.pass(time.Minute)
					v.ok(v.nightly())
					v.equal("accounts and reviews", []int{len(v.logins()), len(v.reviews())}, []int{c.accounts, c.reviews})
				}
				v.wantDead()
			})
		}
	}
}

func TestAChangedPersonIDNeitherDoublesNorLosesTheAccount(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "successfactors")
	e := inesInHR()
	v.put(colleague())
	v.change(e)
	account := v.user(inesLogin).ID
	e.id = "70412"
	v.set(func() { v.staff = []employee{colleague(), e} })
	for _, end := range []string{"", "2027-03-02"} {
		e.end = end
		v.put(e)
		v.pass(day)
		v.ok(v.nightly())
		v.wantLogins(inesLogin)
		v.equal("the account, and whether there is a review", []any{v.user(inesLogin).ID, len(v.reviews()) > 0}, []any{account, true})
	}
}

func TestSomeoneIsInTheScopeIfAnyCurrentEmploymentIs(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		scope string
		jobs  []job
		in    bool
	}{
		{itOnly, []job{{start: "2016-01-04", code: "P"}, {start: "2024-01-08", department: "Library"}}, true},
		{itOnly, []job{{start: "2016-01-04", department: "Library"}, {start: "2024-01-08"}}, true},
		{itOnly, []job{{start: "2016-01-04", department: "Library"}, {start: "2024-01-08", end: "2026-12-31"}}, false},
		{`employment_status == "A"`, []job{{start: "2016-01-04", code: "D"}, {start: "2027-02-23", class: "GA"}}, true},
	} {
		v := startVendor(t, "successfactors", func(p *stack.Parameters) { p.Scope = c.scope })
		e := inesInHR()
		e.jobs = c.jobs
		v.put(e)
		read, f := v.preview(), v.forecast()
		planned := must(intake.NewPlanner(f, v.Env(io.Discard).Settings()).Plan(t.Context(), read.Source, f.Next(), read.Records()))(t)
		v.equal("whether the plan has a joiner", planned[0].Result == "joiner", c.in)
		v.ok(v.nightly())
		v.equal("whether there is an account", len(v.logins()) == 1, c.in)
	}
}

func TestAListOfEmploymentsThatIsCutShortRemovesNobody(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "successfactors/cut-lists")
	e := inesInHR()
	v.change(e)
	e.jobs = []job{{start: e.start, end: "2027-02-26"}, {start: e.start, end: "2027-02-26"}, {start: "2026-01-05"}, {start: e.start, end: "2027-02-26"}}
	v.put(e)
	v.ok(v.nightly())
	v.wantLogins(inesLogin)
	v.contains("the doubt", v.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "cut short")
}

func TestAHiddenEndDateWithdrawsNoLeave(t *testing.T) {
	t.Parallel()
	for mode, reason := range map[string]refusal.Reason{"": refusal.RetriesExhausted, "hidden-error": refusal.RetriesExhausted, "hidden-null": refusal.InvalidEvent} {
		v := startVendor(t, "successfactors/"+mode)
		e := inesInHR()
		e.end = "2027-03-31"
		v.change(e)
		for i := range 3 {
			v.put(employee{id: fmt.Sprint(i), first: "Gus", last: fmt.Sprint("Gone", i), start: "2019-01-07", end: "2025-06-30", inactive: true})
		}
		v.set(func() { v.hidden = []string{"endDate"} })
		_ = v.nightly()
		v.equal("whether the departure stands in mode "+mode, v.record(e.id).Leaving(), true)
		v.wantDead(reason)
	}
}

func TestAnotherHostGetsNoCredentials(t *testing.T) {
	t.Parallel()
	var calls atomic.Int64
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { calls.Add(1) }))
	defer other.Close()
	redirect := func(path string) func(*vendor) {
		return func(v *vendor) {
			v.fault = func(w http.ResponseWriter, r *http.Request) bool {
				if strings.Contains(r.URL.Path, path) {
					http.Redirect(w, r, other.URL+r.URL.Path, http.StatusTemporaryRedirect)
				}
				return strings.Contains(r.URL.Path, path)
			}
		}
	}
	for _, c := range []struct {
		name  string
		spoil func(*vendor)
	}{
		{"successfactors", func(v *vendor) { v.links = other.URL + "/" }},
		{"successfactors", func(v *vendor) { v.links = strings.TrimPrefix(other.URL, "http:") + "/" }},
		{"successfactors", redirect("token")}, {"successfactors", redirect("PerPerson")},
		{"workday/oauth", redirect("token")}, {"workday", redirect("People")},
	} {
		v := startVendor(t, c.name)
		v.put(inesInHR(), colleague())
		if v.set(func() { c.spoil(v) }); v.nightly() == nil || calls.Load() > 0 {
			t.Errorf("%s: the read succeeded, or the other host got %d calls", c.name, calls.Load())
		}
		v.wantLogins()
	}
}
