package bench_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/pkg/helix"
)

// The rates of the generated company, in percent. They are assumptions, made
// before anything was measured, and docs/design/performance.md lists them.
const (
	inScope     = 90
	withAccount = 90 // of those in the scope; outside it, half as many

	// How HR writes a name.
	hrHasOwnScript = 50 // of those whose script is not Latin; the others are in Latin letters
	hrHasMiddle    = 15

	// How an old account differs from that.
	accountInLatin     = 10 // of those whom HR has in another script
	accentsDropped     = 35
	accentsSpeltOut    = 25
	secondWordDropped  = 60 // a middle name, or a second family name
	middleInitialAdded = 3
	particlesDropped   = 25
	punctuationLost    = 25
	orderSwapped       = 2
	inCapitals         = 3
	withRemark         = 3
	underNickname      = 0.3
	underMaidenName    = 0.2
	misspelt           = 0.1

	// What happens to a person in a year.
	leavesYearly     = 12
	joinsYearly      = 13
	rehiredYearly    = 1
	marriesYearly    = 1.5 // and half of them get a new address
	respeltYearly    = 1
	newAddressYearly = 1
	transfersYearly  = 8 // to a department at random, so a tenth of them to one outside the scope
)

type worker struct {
	id          string
	pool        pool
	first, last word
	email       string
	department  string
	start, end  time.Time

	// differs says why their old account may not be seen to be theirs.
	differs string
}

// company is invented people, and their ordinary lives.
type company struct {
	dice      *rand.Rand
	workers   []*worker
	mailboxes map[string]int
}

func (c *company) chance(percent float64) bool { return 100*c.dice.Float64() < percent }

func (c *company) hire(start time.Time) *worker {
	w := &worker{id: fmt.Sprint("E", len(c.workers)), pool: drawPool(c.dice), start: start}
	w.first, w.last = drawWord(c.dice, w.pool.given, word{}), drawWord(c.dice, w.pool.family, word{})
	c.readdress(w)
	c.transfer(w)
	switch {
	case w.pool.script && !c.chance(hrHasOwnScript):
		w.first.written, w.last.written = w.first.plain, w.last.plain
	case !w.pool.script && c.chance(hrHasMiddle):
		w.first = w.first.and(drawWord(c.dice, w.pool.given, w.first))
	}
	if w.pool.twoFamilies {
		w.last = w.last.and(drawWord(c.dice, w.pool.family, w.last))
	}
	c.workers = append(c.workers, w)
	return w
}

// readdress numbers the addresses of namesakes, of whom there are many.
func (c *company) readdress(w *worker) {
	mailbox := mailboxPart(w.first) + "." + mailboxPart(w.last)
	if c.mailboxes[mailbox]++; c.mailboxes[mailbox] > 1 {
		mailbox += fmt.Sprint(c.mailboxes[mailbox])
	}
	w.email = mailbox + "@corp.example"
}

func (c *company) transfer(w *worker) {
	if w.department = "Plant"; c.chance(inScope) {
		w.department = fmt.Sprint("Office ", c.dice.IntN(9))
	}
}

var (
	particles   = strings.NewReplacer("van der ", "", "de la ", "", "de ", "", "von ", "", "da ", "", "dos ", "", "Al-", "")
	punctuation = strings.NewReplacer("-", " ", "'", "")
)

// oldAccount is w's account as someone once typed it.
func (c *company) oldAccount(w *worker) helix.User {
	first, last := w.first.written, w.last.written
	both := func(change func(string) string) { first, last = change(first), change(last) }
	switch n := 100 * c.dice.Float64(); {
	case w.pool.script:
		if n < accountInLatin && first != w.first.plain {
			first, last, w.differs = w.first.plain, w.last.plain, "script"
		}
	case n < accentsDropped:
		both(withoutAccents)
	case n < accentsDropped+accentsSpeltOut:
		first, last = w.first.plain, w.last.plain
	}
	if c.chance(particlesDropped) {
		last = particles.Replace(last)
	}
	if c.chance(secondWordDropped) {
		first, _, _ = strings.Cut(first, " ")
		if words := strings.Fields(last); w.pool.twoFamilies {
			end := 1
			for words[end-1] == strings.ToLower(words[end-1]) { // a particle
				end++
			}
			last = strings.Join(words[:end], " ")
		}
	}
	switch n := 100 * c.dice.Float64(); {
	case n < underNickname:
		first, w.differs = []string{"Bob", "Kate", "Sasha", "Pepe", "Tony"}[c.dice.IntN(5)], "nickname"
	case n < underNickname+underMaidenName:
		last, w.differs = drawWord(c.dice, w.pool.family, w.last).plain, "maiden-name"
	case n < underNickname+underMaidenName+misspelt:
		last, w.differs = last+"e", "misspelt"
	}
	if c.chance(middleInitialAdded) && !w.pool.script && !strings.Contains(first, " ") {
		_, middle, _ := strings.Cut(w.first.written, " ")
		first += fmt.Sprintf(" %.1s.", cmp.Or(middle, "J"))
	}
	if c.chance(punctuationLost) {
		both(punctuation.Replace)
	}
	if c.chance(inCapitals) {
		both(strings.ToUpper)
	}
	if c.chance(withRemark) {
		last += []string{" (IT)", " (ext)", " [London]"}[c.dice.IntN(3)]
	}
	if c.chance(orderSwapped) {
		first, last = last, first
	}
	return helix.User{PrincipalID: "u" + w.id, Email: w.email, FirstName: first, LastName: last}
}

// live passes one of a year's reads. Joiners and leavers are known two weeks ahead.
func (c *company) live(today time.Time, readsPerYear float64) {
	happens := func(yearly float64) bool { return c.chance(yearly / readsPerYear) }
	soon := today.AddDate(0, 0, 14)
	var former []*worker
	for _, w := range c.workers {
		if !w.end.IsZero() && w.end.AddDate(0, 0, 30).Before(today) {
			former = append(former, w)
		}
	}
	for _, w := range c.workers {
		if !w.end.IsZero() || w.start.After(today) {
			continue
		}
		switch {
		case happens(leavesYearly):
			w.end = soon
		case happens(marriesYearly):
			if w.last = drawWord(c.dice, w.pool.family, w.last); c.chance(50) {
				c.readdress(w)
			}
		case happens(respeltYearly):
			w.first.written, w.last.written = respell(w.first), respell(w.last)
		case happens(newAddressYearly):
			c.readdress(w)
		case happens(transfersYearly):
			c.transfer(w)
		}
		if happens(joinsYearly) {
			c.hire(soon)
		}
		if happens(rehiredYearly) && len(former) > 0 {
			back := former[c.dice.IntN(len(former))]
			back.start, back.end = soon, time.Time{}
		}
	}
}

func respell(w word) string {
	if w.written != w.plain {
		return w.plain
	}
	return w.written + "h"
}

func (c *company) records(today time.Time) []employee.Record {
	records := make([]employee.Record, len(c.workers))
	for i, w := range c.workers {
		r := employee.Record{ID: w.id, Email: w.email, FirstName: w.first.written, LastName: w.last.written, Start: employee.On(w.start), End: employee.On(w.end), Status: employee.Active}
		if !w.end.IsZero() && w.end.Before(today) {
			r.Status = employee.Terminated
		}
		r.Attributes.Add("department", w.department)
		records[i] = r
	}
	return records
}
