package bench_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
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

func BenchmarkPlan(b *testing.B) {
	const people = 100_000
	tool, roster := build(b, "../../../cmd/helixprov"), planRoster(b, people)
	s := start(b, sandbox.Config{Parameters: stack.Parameters{Scope: "true", RemovalLimit: "5000"}})
	full := populate(s, people, false) // DynamoDB would filter the history out
	for _, ledger := range []struct {
		name  string
		pages []string
	}{{"empty", full[len(full)-1:]}, {"full", full}} {
		b.Run("ledger="+ledger.name, func(b *testing.B) {
			front := servePages(s, ledger.pages)
			defer front.Close()
			cmd := exec.CommandContext(b.Context(), tool, "plan", "--stack", s.Name, roster)
			cmd.Env = []string{"AWS_ENDPOINT_URL=" + front.URL, "AWS_REGION=" + sandbox.Region, "AWS_ACCESS_KEY_ID=none", "AWS_SECRET_ACCESS_KEY=none", "AWS_EC2_METADATA_DISABLED=true"}
			listings := func() int { return s.Portal.Calls() - s.Portal.Calls(helixtest.OpLogin, helixtest.OpUserInfo) }
			before := listings()
			output, seconds, mib := watch(b, cmd)
			_, totals, _ := strings.Cut(output, "Plan: ")
			if b.Log(totals); !strings.Contains(totals, "1000 to delete") || !strings.Contains(totals, "1000 to create") {
				b.Errorf("the totals are %s", totals)
			}
			report(b, "s", seconds, 0, 15)
			report(b, "MiB", mib, 1, 512)
			report(b, "helix/page", float64(listings()-before)/(people/1000+1), 1, 1)
		})
	}
}
