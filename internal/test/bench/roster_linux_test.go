package bench_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

func BenchmarkRoster(b *testing.B) {
	tool := build(b, "../../../cmd/helixprov")
	read := func(rows int) (seconds, mib float64) {
		text, path := []byte("Employee ID,First Name,Last Name,Work Email,Department,Job Title,Location,Hire Date,Termination Date,Status\n"), filepath.Join(b.TempDir(), "staff.csv")
		for i := range rows {
			hired := time.Date(2000, time.January, i%9000, 0, 0, 0, 0, time.UTC).Format("01/02/2006")
			text = fmt.Appendf(text, "%07d,Zoë,Lindqvist%[1]d,zoe.lindqvist%[1]d@corp.example,IT,\"Engineer, Systems\",Berlin,%s,,Active\n", i, hired)
		}
		must(0, os.WriteFile(path, text, 0o600))

		cmd := exec.CommandContext(b.Context(), tool, "roster", "read", path)
		out, began, lines := must(cmd.StdoutPipe()), time.Now(), 0
		for chunk, err := make([]byte, 1<<16), cmd.Start(); err == nil; {
			var n int
			n, err = out.Read(chunk)
			before := lines
			if lines += bytes.Count(chunk[:n], []byte("\n")); before/1000 != lines/1000 {
				mib = max(mib, peakMiB(cmd.Process))
			}
		}
		if err := cmd.Wait(); err != nil || lines != rows {
			b.Fatalf("%d lines, %v", lines, err)
		}
		return time.Since(began).Seconds(), mib
	}
	medianOfThree := func(rows int) (seconds, mib float64) {
		var times, peaks [3]float64
		for i := range times {
			times[i], peaks[i] = read(rows)
		}
		return median(times[:]), median(peaks[:])
	}
	seconds, mib := medianOfThree(100_000)
	report(b, "s", seconds, 0, 2)
	report(b, "MiB", mib, 1, 256)
	longer, more := medianOfThree(500_000)
	report(b, "time-for-5x", longer/seconds, 0, 6)
	report(b, "MiB-for-5x", more, 1, 5*256)
}
