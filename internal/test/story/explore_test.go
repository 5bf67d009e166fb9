package story_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

var depth = flag.Int("depth", 2, "how many acts the explored histories have")

// kinds is a .kinds file: a story that sets the scene, and then acts, each after a line "-- NAME".
type kinds struct {
	scene string
	texts []string
}

func readKinds(path string) kinds {
	parts := strings.Split(string(must(os.ReadFile(path))), "\n-- ")
	for i, part := range parts[1:] {
		parts[i+1] = "\n# " + part
	}
	return kinds{parts[0], parts[1:]}
}

// exploration goes through every history of one length, with a goroutine for each core.
type exploration struct {
	kinds
	depth int
	split func(message) []message

	histories, states atomic.Int64

	mu    sync.Mutex
	first []int // of the histories that break a promise
	why   error
}

// explore returns the shortest history that breaks a promise, as a story, or else "".
func (k kinds) explore(tb testing.TB, depth int, split func(message) []message) (story string) {
	began, x := time.Now(), &exploration{kinds: k, depth: depth, split: split}
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	var next atomic.Int64
	var group sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			start, acts := x.prepare(tb)
			for i := int(next.Add(1)) - 1; i < len(acts); i = int(next.Add(1)) - 1 {
				x.visit(start, acts, []int{i})
			}
		})
	}
	group.Wait()
	tb.Logf("%d kinds to depth %d: %d histories and %d states, in %v", len(k.texts), depth, x.histories.Load(), x.states.Load(), time.Since(began).Round(time.Second))
	if x.why == nil {
		return ""
	}
	story = "== A history that breaks a promise\n" + k.scene
	for _, i := range x.first {
		story += k.texts[i]
	}
	return story + "\n# " + strings.ReplaceAll(x.why.Error(), "\n", "\n# ") + "\nconclude\n"
}

func (x *exploration) prepare(tb testing.TB) (start play, acts []*act) {
	start, _, err := perform(x.scene, x.split)
	if err != nil {
		tb.Error(err)
		return start, nil
	}
	for _, s := range start.states {
		s.previous, s.how = nil, ""
	}
	for _, text := range x.texts {
		var r reader
		for _, para := range paragraphs(text) {
			if a := must(r.read(para)); a != nil {
				acts = append(acts, a)
			}
		}
	}
	return start, acts
}

// These bound the memory of one goroutine to a few hundred megabytes. Higher ones cost more than they save.
const (
	maxNodes    = 3_000
	maxTurns    = 10_000
	maxReadings = 30_000
)

func (x *exploration) visit(before play, acts []*act, history []int) {
	if x.outranked(history) {
		return
	}
	if len(before.nodes) > maxNodes {
		before.forget()
	}
	if len(before.turns) > maxTurns {
		clear(before.turns)
	}
	if len(before.readings) > maxReadings {
		clear(before.readings)
	}
	a := acts[history[len(history)-1]]
	p, err := before.then(a)
	idle := err == nil && p.isIdle(before)
	if idle && len(a.names) == 0 {
		return
	}
	x.histories.Add(1)
	if x.states.Add(int64(len(p.states))); err == nil {
		err = p.conclude()
	}
	if err != nil {
		x.mu.Lock()
		defer x.mu.Unlock()
		if x.first == nil || compareHistories(history, x.first) < 0 {
			x.first, x.why = history, err
		}
		return
	}
	for i := 0; i < len(acts) && len(history) < x.depth && !idle; i++ {
		x.visit(p, acts, append(slices.Clip(history), i))
	}
}

// isIdle reports whether p's last act had no effect in any state. What
// can follow it can then follow a shorter history too.
func (p play) isIdle(before play) bool {
	last := p.acts[len(p.acts)-1]
	return !slices.ContainsFunc(before.states, func(s *state) bool { e := p.effect(s.node, last); return e.key != s.key || len(e.sent) > 0 })
}

func (x *exploration) outranked(history []int) bool {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.first != nil && compareHistories(history, x.first) > 0
}

func compareHistories(a, b []int) int {
	if len(a) != len(b) {
		return len(a) - len(b)
	}
	return slices.Compare(a, b)
}

func TestEveryHistoryKeepsThePromises(t *testing.T) {
	for _, path := range must(filepath.Glob("testdata/*.kinds")) {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".kinds"), func(t *testing.T) {
			if story := readKinds(path).explore(t, *depth, nil); story != "" {
				fmt.Printf("\n%s\n", story)
				t.Error("A promise is broken. Save the story above in testdata, to play it alone.")
			}
		})
	}
}

// byEvent sends each of a statement's events by itself, to its own queue.
func byEvent(m message) (parts []message) {
	for _, e := range m.statement.Events {
		parts = append(parts, sent(m.personID, lifecycle.Statement{Events: []event.Event{e}}, e.OccurredAt))
	}
	if m.statement.Events = nil; !m.statement.IsEmpty() {
		parts = append(parts, sent(m.personID, m.statement, epoch))
	}
	return parts
}

// byEventWithLooseNames also makes the details of a roster's leave an ordinary update, which a later one can
// replace. Otherwise the rule for deletions doubts a stranger's leave, whatever follows it.
func byEventWithLooseNames(m message) []message {
	parts := byEvent(m)
	for i, part := range parts {
		if events := part.statement.Events; len(events) > 0 && events[0].Type == event.Offboard && lifecycle.CauseOf(events[0]).FromIntake() {
			leave := events[0]
			update := event.Event{Type: event.Update, OccurredAt: leave.OccurredAt.Add(time.Microsecond), Source: leave.Source, Person: leave.Person}
			leave.Person = event.Person{ID: m.personID}
			parts[i].statement.Events = []event.Event{leave, update}
		}
	}
	return parts
}

func TestTheExplorationFindsStatementsThatAreAppliedInHalves(t *testing.T) {
	for name, c := range map[string]struct {
		kinds string
		depth int
		split func(message) []message
		want  string
	}{
		"the correct file deletes the account that a review protected": {
			"linked", 2, byEventWithLooseNames, `(?s)Quinn.*# Both work here.*zoe.weber@a.example was deleted.*about 1 \(update\) is handled`,
		},
		"a contract's end is acted on without the next one's start": {"unlinked", 3, byEvent, `(?s)# One request.*bkato was deleted`},
	} {
		t.Run(name, func(t *testing.T) {
			k := readKinds("testdata/" + c.kinds + ".kinds")
			story := k.explore(t, c.depth, c.split)
			if t.Log(story); !regexp.MustCompile(c.want).MatchString(story) {
				t.Fatalf("the story does not match %s", c.want)
			}
			_, text, _ := strings.Cut(story, "\n")
			if _, _, err := perform(text, c.split); err == nil || !strings.Contains(err.Error(), wrongPromise) {
				t.Errorf("played alone, it gives %v", err)
			}
			if _, _, err := perform(text, nil); err != nil {
				t.Errorf("with whole statements, it gives %v", err)
			}
		})
	}
}
