//go:build large

package bench_test

import (
	"fmt"
	"net/http/httptest"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// auditCost is what one invocation took. Its waits are reckoned, and none is taken to overlap with the work.
type auditCost struct {
	cpu, reckoned, mib float64
}

// auditFirm makes a first audit, and then one that compares.
func auditFirm(b *testing.B, program string, users int) (first, second auditCost) {
	const helixPage, scanMB = 0.3, 0.1 // seconds
	s := start(b, sandbox.Config{})
	firm := newAuditedFirm(s, users, b.TempDir(), time.Now().UTC().Truncate(24*time.Hour))
	front := httptest.NewServer(firm)
	defer front.Close()
	s.HelixURL = front.URL

	audit := func(changes, activity int) (c auditCost) {
		firm.audits.Add(1)
		before := cpuOfChildren(b)
		reply, _, mib := invoke(b, program, s, front.URL, "{}")
		if want := fmt.Sprintf(`{"users":%d,"findings":%d,"changes":%d,"activity":%d,"linked":%d}`, users, users/100*3, changes, activity, users/100*99); !strings.Contains(reply, want) {
			b.Fatalf("the reply is %s, want %s", reply, want)
		}
		c.cpu, c.mib = cpuOfChildren(b)-before, mib
		c.reckoned = c.cpu + helixPage*float64(firm.helixPages.Swap(0)) + scanMB*float64(firm.teams*firm.teamBytes)/1e6/float64(firm.segments.Load())
		b.Logf("%d users, a table of %d MB: %+.0f", users, firm.teams*firm.teamBytes/1e6, c)
		return c
	}
	return audit(0, users/100*99+firm.teams*(2*teamLeavers+teamChanges)), audit(firm.teams, 0)
}

// cpuOfChildren is the seconds that the processes which have ended have used.
func cpuOfChildren(b *testing.B) float64 {
	var usage syscall.Rusage
	check(b, syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

func BenchmarkLargeAudit(b *testing.B) {
	program := build(b, "../../../functions/audit-search")
	smallFirst, smallSecond := auditFirm(b, program, 100_000)
	first, second := auditFirm(b, program, 1_000_000)
	b.ReportMetric(first.cpu, "first-cpu-s")
	b.ReportMetric(second.cpu, "second-cpu-s")
	report(b, "reckoned-s", max(first.reckoned, second.reckoned), 0, 900)
	report(b, "time-for-10x", (first.cpu+second.cpu)/(smallFirst.cpu+smallSecond.cpu), 0, 12)
	report(b, "MiB", max(first.mib, second.mib), 1, 512)
}
