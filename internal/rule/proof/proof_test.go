package proof_test

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/proof"
)

var now = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

func in(days int) proof.Date { return proof.On(now.Truncate(24*time.Hour).AddDate(0, 0, days)) }

var noTermination = proof.End{Kind: proof.Termination, Date: proof.Date{Known: true}}

func terminated(days int) proof.End { return proof.End{Kind: proof.Termination, Date: in(days)} }
func worked(days int) proof.End     { return proof.End{Kind: proof.LastWorked, Date: in(days)} }
func final(days int) proof.End      { return proof.End{Kind: proof.FinalDay, Date: in(days)} }
func contract(days int) proof.End   { return proof.End{Kind: proof.ContractEnd, Date: in(days)} }

// row is a roster's, of someone hired 900 days ago.
func row(status proof.Status, ends ...proof.End) proof.Case {
	return of(proof.Employment{Start: in(-900), Status: status, Ends: ends})
}

// job has a status that speaks of today.
func job(start int, status proof.Status, ends ...proof.End) proof.Employment {
	return proof.Employment{Start: in(start), Status: status, Ends: ends, AsOf: in(0).Day}
}

func afterwards(status proof.Status, e proof.Employment) proof.Employment {
	e.Afterwards = status
	return e
}

func of(employments ...proof.Employment) proof.Case { return proof.Case{Employments: employments} }

func with(c proof.Case, signs proof.Signs) proof.Case {
	c.Signs = signs
	return c
}

func TestJudge(t *testing.T) {
	var (
		stays   = proof.Verdict{}
		atOnce  = proof.Verdict{Left: true}
		left    = func(days int) proof.Verdict { return proof.Verdict{End: in(days), Left: true} }
		leaves  = func(days int) proof.Verdict { return proof.Verdict{End: in(days)} }
		asks    = func(why string, days int) proof.Verdict { return proof.Verdict{Missing: why, Proposed: in(days)} }
		bare    = func(days int) proof.Case { return of(proof.Employment{Ends: []proof.End{terminated(days)}}) }
		active  = proof.Active
		gone    = proof.Terminated
		another = row(gone, terminated(-3))
	)
	another.OtherPerson = "The name is another."
	for name, c := range map[string]struct {
		proof.Case
		want proof.Verdict
	}{
		"nothing is known":          {proof.Case{}, stays},
		"a termination":             {row("", terminated(-1)), left(-1)},
		"one for tonight":           {row(gone, terminated(0)), leaves(0)},
		"a status alone":            {row(gone, noTermination), atOnce},
		"garden leave":              {row(proof.GardenLeave, terminated(90)), atOnce},
		"a contract's end":          {row("", noTermination, contract(-1)), left(-1)},
		"a termination outranks it": {row(active, terminated(20), contract(-30)), leaves(20)},
		"a rehire's old end":        {row("", terminated(-1000)), stays},
		"an explicit offboard":      {proof.Case{Stated: true}, atOnce},

		"a last day of work, where that is all there is": {row("", worked(-4)), left(-4)},
		"beside an empty termination":                    {row(active, noTermination, worked(-4)), asks("no termination", -4)},
		"the same, and inactive":                         {row(proof.Inactive, noTermination, worked(-40)), asks("no termination", -40)},
		"the same, beside a rehire's old termination":    {row(active, terminated(-1000), worked(-4)), asks("no termination", -4)},
		"the same, and on leave":                         {row(proof.OnLeave, noTermination, worked(-4)), stays},
		"the same, and still to come":                    {row(active, noTermination, worked(4)), stays},
		"the same, and back for long":                    {row(active, noTermination, worked(-400)), stays},
		"the same, and terminated":                       {row(gone, noTermination, worked(-4)), left(-4)},
		"one that belongs to the termination":            {of(job(-900, active, terminated(120), final(-21))), left(-21)},

		"a status that lags":            {row(active, terminated(-6)), left(-6)},
		"for too long":                  {row(active, terminated(-9)), asks("The status is active", -9)},
		"a dated status, a day behind":  {of(job(-900, active, terminated(-1), final(-30))), left(-30)},
		"a dated status after the end":  {of(job(-900, active, terminated(-2))), asks("its status today is active", -2)},
		"another employment goes on":    {of(job(-900, gone, terminated(-3)), job(-90, active, noTermination)), stays},
		"a pension's payout does not":   {of(job(-900, gone, terminated(-24)), job(-23, gone, terminated(3650))), left(-24)},
		"an end on the start on record": {with(bare(-20), proof.Signs{Started: in(-20).Day}), asks("wrong column", -20)},
		"an end long before a read":     {with(bare(-200), proof.Signs{Employed: now}), asks("wrong column", -200)},
		"an end backdated by weeks":     {with(bare(-50), proof.Signs{Started: in(-900).Day, Employed: now}), left(-50)},
		"one that follows its start":    {with(row("", terminated(-200)), proof.Signs{Employed: now}), left(-200)},

		"a status that is to turn":    {of(afterwards(gone, job(-900, active, terminated(-1)))), left(-1)},
		"one that is not":             {of(afterwards(active, job(-900, active, terminated(-1)))), asks("on the next day is active", -1)},
		"the same, after a final day": {of(afterwards(active, job(-900, active, terminated(30), final(-1)))), asks("on the next day is active", -1)},

		"another person":          {another, asks("another", -3)},
		"the same, in an event":   {proof.Case{Stated: true, OtherPerson: "The name is another."}, proof.Verdict{Missing: "another"}},
		"an operator's rejection": {proof.Case{Stated: true, Overruled: true}, proof.Verdict{Missing: "an operator"}},

		"severance":                    {row(active, terminated(120), worked(-21)), proof.Verdict{End: in(120), Missing: "goes on until", Proposed: in(-21)}},
		"a weekend before the end":     {row(active, terminated(1), worked(-1)), leaves(1)},
		"two terminations":             {row("", terminated(-30), terminated(26000)), proof.Verdict{End: in(26000), Missing: "two ends", Proposed: in(-30)}},
		"gone, with an end far ahead":  {row(gone, terminated(31)), proof.Verdict{End: in(31), Missing: "left already"}},
		"gone, with an end weeks away": {row(gone, terminated(30)), leaves(30)},
		"a hire on a fixed term":       {of(proof.Employment{Start: in(-2), Status: proof.Inactive, Ends: []proof.End{terminated(300)}}), leaves(300)},
		"a year that is mistyped":      {with(row("", terminated(-1000)), proof.Signs{NewEarlierEnd: true}), proof.Verdict{Missing: "mistyped"}},
	} {
		c.Now, c.Zone = now, time.UTC
		got := proof.Judge(c.Case)
		if c.want.Missing != "" && strings.Contains(got.Missing, c.want.Missing) {
			got.Missing = c.want.Missing
		}
		if got != c.want {
			t.Errorf("%s: %+v, want %+v", name, got, c.want)
		}
	}
}
