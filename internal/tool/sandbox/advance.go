package sandbox

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// AdvancePath is where another process lets time pass. It takes a form
// with "when", as [Sandbox.Pass] does, and answers with a [Passage].
const AdvancePath = "/sandbox/advance"

// ErrWhen is wrapped by the refusal of a time to advance to.
var ErrWhen = errors.New("cannot advance")

// furthestYears is how far the clock may get ahead of the machine's. It catches a mistyped year.
const furthestYears = 10

var (
	spanForm = regexp.MustCompile(`^-?(?:\d+(?:\.\d+)?[wdhms])+$`)
	spanPart = regexp.MustCompile(`([\d.]+)(.)`)
	units    = map[string]time.Duration{"w": 7 * 24 * time.Hour, "d": 24 * time.Hour, "h": time.Hour, "m": time.Minute, "s": time.Second}
)

// destination reads a span such as 1d12h, an instant, or a date. A date means its end, as a last day does.
func destination(when string, now time.Time, zone *time.Location) (time.Time, error) {
	furthest := time.Now().AddDate(furthestYears, 0, 0)
	end, err := event.Event{Type: event.Offboard, EffectiveAt: when}.Effective(zone)
	if spanForm.MatchString(when) {
		var span float64 // which cannot overflow
		for _, part := range spanPart.FindAllStringSubmatch(when, -1) {
			n, _ := strconv.ParseFloat(part[1], 64)
			span += n * float64(units[part[2]])
		}
		by := time.Duration(min(span, float64(furthest.Sub(now)+time.Hour)))
		if strings.HasPrefix(when, "-") {
			by = -by
		}
		end, err = now.Add(by), nil
	}
	switch {
	case err != nil || end.IsZero():
		return end, fmt.Errorf("%w: %.80q is not a span in w, d, h, m or s (1d12h), a date (%s) or an instant with an offset (%[3]sT09:00:00Z)",
			ErrWhen, when, now.AddDate(0, 0, 7).Format(time.DateOnly))
	case end.Before(now):
		return end, fmt.Errorf("%w: the sandbox's time is %s, and cannot go back; start a new sandbox for that", ErrWhen, now.UTC().Format(time.RFC3339))
	case end.After(furthest):
		return end, fmt.Errorf("%w: %.80q would put the sandbox more than %d years ahead", ErrWhen, when, furthestYears)
	}
	return end, nil
}

// advancer gives up when its caller does, or when the sandbox's life ends.
func (s *Sandbox) advancer(life context.Context) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, maxPayload)
		if !s.admits(w, r) {
			return
		}
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		defer context.AfterFunc(life, cancel)()
		switch passage, err := s.Pass(ctx, r.FormValue("when")); {
		case errors.Is(err, ErrWhen):
			http.Error(w, err.Error(), http.StatusBadRequest)
		case err != nil:
			http.Error(w, fmt.Sprintf("the sandbox stopped at %s: %v", s.Now().UTC().Format(time.RFC3339), err), http.StatusInternalServerError)
		default:
			w.Header().Set("Content-Type", "application/json")
			_, _ = io.WriteString(w, jsonText(passage)) //nolint:gosec // it is JSON, and not a page
		}
	}
}

// Pass lets time pass by a span such as 3d, to an instant, or to the end of a date. It runs all that comes
// due, in order, and leaves the stack at rest. If ctx ends, the clock stays where it has got to.
func (s *Sandbox) Pass(ctx context.Context, when string) (Passage, error) {
	s.serving.Lock()
	defer s.serving.Unlock()
	zone, err := s.Zone()
	if err != nil {
		return Passage{}, err
	}
	from := s.Now()
	end, err := destination(when, from, zone)
	if err != nil {
		return Passage{}, err
	}
	firings, skipped, err := s.firings(from.In(zone), end)
	if err != nil {
		return Passage{}, err
	}
	book := &journal{steps: []Step{}, last: map[subject]int{}}
	s.keep(book)
	defer s.keep(nil)

	// A call that is cut short could leave a message hidden for ever.
	steady := context.WithoutCancel(ctx)
	for _, f := range firings {
		if err := s.runUntil(steady, f.at, ctx.Err); err != nil {
			return Passage{}, err
		}
		s.note(f.run(steady, f.at))
	}
	err = s.runUntil(steady, end, ctx.Err)
	return Passage{From: from.UTC(), Now: s.Now().UTC(), Steps: book.steps, Skipped: skipped}, err
}
