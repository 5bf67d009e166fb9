package bench_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// planRoster has a row for each account. Of each hundred, one has left, one is
// new and has none, and one has another last name.
func planRoster(b *testing.B, people int) string {
	text, path := []byte("Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date\n"), filepath.Join(b.TempDir(), "staff.csv")
	for i := range people {
		id, user, end := fmt.Sprint(i), oldUser(i), ""
		switch i % 100 {
		case 1:
			end = time.Now().Format(time.DateOnly)
		case 2:
			id, user.LastName, user.Email = "new"+id, "New"+id, "new"+id+"@corp.example"
		case 3:
			user.LastName += "-Berg"
		}
		text = fmt.Appendf(text, "%s,%s,%s,%s,IT,2020-01-06,%s\n", id, user.FirstName, user.LastName, user.Email, end)
	}
	must(0, os.WriteFile(path, text, 0o600))
	return path
}

// watch runs the tool to its end, and returns its output, its time and its peak memory.
func watch(b *testing.B, cmd *exec.Cmd) (output string, seconds, mib float64) {
	var out, errs strings.Builder
	cmd.Stdout, cmd.Stderr = &out, &errs
	began, ended := time.Now(), make(chan error)
	must(0, cmd.Start())
	go func() { ended <- cmd.Wait() }()
	for tick := time.Tick(5 * time.Millisecond); ; mib = max(mib, peakMiB(cmd.Process)) {
		select {
		case <-tick:
		case err := <-ended:
			if err != nil {
				b.Fatalf("%v: %s", err, errs.String())
			}
			return out.String(), time.Since(began).Seconds(), mib
		}
	}
}

// measurePlan plans a roster against as many accounts, and returns its time, its peak memory and its Helix calls for a page.
func measurePlan(b *testing.B, tool string, people int, fullLedger bool) (seconds, mib, callsPerPage float64) {
	s := start(b, sandbox.Config{Parameters: stack.Parameters{Scope: "true", RemovalLimit: "5000"}})
	pages := populate(s, people, false) // DynamoDB would filter the history out
	if !fullLedger {
		pages = pages[len(pages)-1:]
	}
	front := servePages(s, pages)
	defer front.Close()
	cmd := exec.CommandContext(b.Context(), tool, "plan", "--stack", s.Name, planRoster(b, people))
	cmd.Env = []string{"AWS_ENDPOINT_URL=" + front.URL, "AWS_REGION=" + sandbox.Region, "AWS_ACCESS_KEY_ID=none", "AWS_SECRET_ACCESS_KEY=none", "AWS_EC2_METADATA_DISABLED=true"}
	runtime.GC() // or the setting up would be collected on the tool's cores
	output, seconds, mib := watch(b, cmd)
	_, totals, _ := strings.Cut(output, "Plan: ")
	if b.Log(totals); !strings.Contains(totals, fmt.Sprint(people/100, " to delete")) || !strings.Contains(totals, fmt.Sprint(people/100, " to create")) {
		b.Errorf("the totals are %s", totals)
	}
	calls := s.Portal.Calls() - s.Portal.Calls(helixtest.OpLogin, helixtest.OpUserInfo)
	return seconds, mib, float64(calls) / float64(people/1000+1)
}

func BenchmarkPlan(b *testing.B) {
	tool := build(b, "../../../cmd/helixprov")
	for _, ledger := range []string{"empty", "full"} {
		b.Run("ledger="+ledger, func(b *testing.B) {
			small, _, _ := measurePlan(b, tool, 10_000, ledger == "full")
			seconds, mib, calls := measurePlan(b, tool, 100_000, ledger == "full")
			report(b, "s", seconds, 0, 12) // the aim is 5
			report(b, "time-for-10x", seconds/small, 0, 12)
			report(b, "MiB", mib, 1, 200)
			report(b, "helix/page", calls, 1, 1)
		})
	}
}
