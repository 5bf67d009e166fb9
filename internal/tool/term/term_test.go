package term_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/tool/term"
)

const hostile = "a\x1b[2J\u009b\r\n\t\u202eb"

func TestNoValueReachesTheTerminalAsACode(t *testing.T) {
	var out strings.Builder
	p := term.NewPrinter(&out)
	table := term.NewTable("H")
	table.Add(term.Bad, hostile, "x")
	p.Table(table)
	p.Say(term.Bad, "%s", hostile)
	const safe = `a\u001b[2J\u009b\u000d\u000a\u0009\u202eb`
	if want := "H\n" + safe + "\tx\n" + safe + "\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestJSONKeepsTheExactValue(t *testing.T) {
	var out strings.Builder
	term.JSON(term.NewPrinter(&out), hostile)
	var back string
	if err := json.Unmarshal([]byte(out.String()), &back); err != nil || back != hostile || strings.ContainsAny(out.String(), "\x1b\u009b\u202e") {
		t.Errorf("wrote %q: %v", &out, err)
	}
}

func TestColumnsAlignByWidthOnScreen(t *testing.T) {
	var out strings.Builder
	table := term.NewTable()
	table.Add(term.Plain, "王伟", "x")
	table.Add(term.Plain, "e\u0301", "y")
	term.NewPrinter(&out).Aligned("", table)
	if want := "王伟  x\ne\u0301     y\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestALogGetsALineOfProgressNowAndThen(t *testing.T) {
	var out strings.Builder
	meter := term.NewPrinter(&out).Meter("Restoring")
	for done := 3000; done <= 24_000; done += 3000 {
		meter(done, 24_000)
	}
	if want := "Restoring 3000/24000\nRestoring 12000/24000\nRestoring 21000/24000\n"; out.String() != want {
		t.Errorf("it printed %q", out.String())
	}
}

func TestJoinedErrorsGetALineEach(t *testing.T) {
	var out strings.Builder
	term.NewPrinter(&out).Lines(term.Bad, "failed: %s", "one\ntwo\x1b")
	if got, want := out.String(), "failed: one\ntwo\\u001b\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
