package proof

import (
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// hearing is a Case with what its employments come to.
type hearing struct {
	Case
	period Period
}

// statement is what the source says, before anything is held against it.
func (h hearing) statement() Verdict {
	switch p := h.period; {
	case h.Stated:
		return Verdict{Left: true}
	case p.Between:
		return Verdict{Left: p.Status == Terminated}
	case p.Status == GardenLeave && (!h.ends() || !h.passed(p.End)):
		return Verdict{Left: true}
	case h.ends():
		return Verdict{End: p.End, Left: h.passed(p.End)}
	case h.starting() && (p.Status == Inactive || p.End.IsSet()): // a hire or a rehire whom HR is yet to make active
		return Verdict{}
	case p.Status == Inactive:
		absent := h.Unexplained || p.Unexplained || h.main().owns(h.main().lastWorked())
		return Verdict{Left: !absent && (p.Start.IsSet() || h.Signs.AtWork)}
	}
	return Verdict{Left: h.period.Status == Terminated}
}

// contradiction says what speaks against the end. Only its being taken back counts before it has passed.
func (h hearing) contradiction() string {
	p := h.period
	if h.Unreadable {
		return "HR gave this departure, but its latest record of them cannot be used, and may have moved or withdrawn it."
	}
	if !h.Stated && h.isTakenBack() {
		return takenBack
	}
	if h.Stated || !h.ends() || !h.passed(p.End) {
		return h.Successor
	}
	if i := slices.IndexFunc(h.Employments, Employment.outlasts); i >= 0 {
		e := h.Employments[i]
		return fmt.Sprintf("HR says that their employment ended on %s, but its status today is %s.", e.latest(Termination), e.Status)
	}
	if i := slices.IndexFunc(h.Employments, func(e Employment) bool { return e.Afterwards.works() }); i >= 0 {
		e := h.Employments[i]
		return fmt.Sprintf("HR says that their employment ends on %s, but its status on the next day is %s.", e.latest(Termination), e.Afterwards)
	}
	end := h.instant(event.Offboard, p.End)
	// With no status and no start before it, only the ledger can tell an end from a hire date in the wrong column.
	bare := p.Status == "" && (!p.Start.IsSet() || p.Start == p.End)
	switch {
	case p.Status != "" && !p.Status.Off() && h.main().AsOf.IsZero() && end.Add(endLag).Before(h.Now):
		return fmt.Sprintf("The status is %s, but the last day was %s.", p.Status, p.End)
	case bare && !h.instant(event.Onboard, p.End).After(h.Signs.Started):
		return fmt.Sprintf("HR gives %s as their last day, which is not after their first day, so it may be a hire date in the wrong column.", p.End)
	case h.Signs.AtWork && end.Before(h.Signs.Started) && h.Signs.Started.Before(h.Now):
		return fmt.Sprintf("HR gives %s as their last day, which is before the employment that it gave last began, so the record may be an old one or someone else's.", p.End)
	case bare && end.Add(backdating).Before(h.Signs.Employed):
		return fmt.Sprintf("HR gives %s as their last day, but showed them as employed months after that, so it may be a hire date in the wrong column.", p.End)
	}
	return ""
}

func (h hearing) overruling() string {
	if h.Overruled {
		return "HR says that they leave, but an operator has decided against this same removal."
	}
	return ""
}

// hiddenLeaver says why someone may have left though that is not proved, and after which day.
//
// A sign that would fade with time stays while a leave is in effect, since
// the same record would otherwise bring back an account whose deletion was approved.
func (h hearing) hiddenLeaver() (why string, lastDay Date) {
	p := h.period
	hire := h.starting() && p.Status == Inactive || !h.Signs.AtWork && h.instant(event.Onboard, p.Start).After(h.Now)
	earlier, found := h.passedEnd()
	rival, disputed := h.rival()
	switch {
	case p.Between, hire:
	case disputed && h.isTakenBack():
		return takenBack, rival
	case disputed && rival.IsSet() && !h.passed(rival):
		return fmt.Sprintf("HR lists them twice: as leaving on %s, and in an employment that has no such end. That may be one of two jobs, or a row that nobody closed.", rival), rival
	case disputed:
		return "HR lists them twice: as gone, and in an employment that began no later and has no such end. That may be one of two jobs, or a row that nobody closed.", rival
	case found && earlier.Kind == Termination:
		return fmt.Sprintf("HR gives two ends of their employment: %s, which has passed, and %s.", earlier.Date, p.End), earlier.Date
	case found && earlier.Kind == Expected:
		return fmt.Sprintf("Their employment was expected to end on %s, but HR has neither ended nor extended it.", earlier.Date), earlier.Date
	case found && h.ends():
		return fmt.Sprintf("Their last day of work was %s, but their employment goes on until %s, so they have either left early or are on a leave of absence.", earlier.Date, p.End), earlier.Date
	case found:
		return fmt.Sprintf("Their last day of work was %s, but HR gives no termination, so they may be on a leave of absence.", earlier.Date), earlier.Date
	case h.ends() && p.Status.Off() && (h.Signs.Left || h.instant(event.Onboard, p.End).After(h.Now.Add(farAhead))):
		return fmt.Sprintf("The status is %s, but HR gives %s as their last day, so they may have left already.", p.Status, p.End), Date{}
	case h.ends():
	case p.Status == Inactive && p.Start.IsSet(), p.Status == Inactive && (h.Unexplained || p.Unexplained):
		return "HR calls them inactive, with no end date and no word on why. That may be a leave of absence.", Date{}
	case p.Status == Inactive:
		return "They are inactive with no dates, so they may have left or be yet to start.", Date{}
	case p.Status == "" && p.End.IsSet() && h.Signs.NewEarlierEnd:
		return fmt.Sprintf("HR now gives %s as their last day, which is before their first day, %s, so its year may be mistyped.", p.End, p.Start), Date{}
	}
	return "", Date{}
}

const takenBack = "HR gives an end of their employment, but also denies it or says that it was taken back."

func (h hearing) isTakenBack() bool {
	return slices.ContainsFunc(h.Employments, func(e Employment) bool { return e.TakenBack && !h.isEarlier(e) })
}

// passedEnd returns an end that has passed, and that the period's own does not follow within days.
func (h hearing) passedEnd() (End, bool) {
	e := h.main()
	for _, end := range e.Ends {
		// Someone who is active a year after a last day of work has come back from that absence.
		back := e.Status == Active && !h.Signs.Left && end.Date.Day.AddDate(1, 0, 0).Before(h.Now)
		telling := end.Kind == Termination || end.Kind == Expected && !h.ends() || end.Kind == LastWorked && e.Status != OnLeave && !back
		if telling && e.AsOf.IsZero() && e.owns(end.Date) && h.passed(end.Date) && (!h.ends() || end.Date.Day.Add(endLag).Before(h.period.End.Day)) {
			return end, true
		}
	}
	return End{}, false
}

func (h hearing) main() Employment {
	if len(h.Employments) == 0 {
		return Employment{}
	}
	return h.Employments[h.period.Main]
}

// ends reports whether the period has an end of its own.
func (h hearing) ends() bool {
	return h.period.End.IsSet() && !h.period.End.Day.Before(h.period.Start.Day)
}

func (h hearing) starting() bool {
	return h.instant(event.Onboard, h.period.Start).Add(StartLag).After(h.Now)
}

func (h hearing) passed(last Date) bool { return !h.instant(event.Offboard, last).After(h.Now) }

func (h hearing) instant(t event.Type, d Date) time.Time { return d.Instant(t, h.Zone) }
