package term

import "os"

// meterStep is how much work lies between two lines in a log.
const meterStep = 10_000

// Meter returns [Printer.Progress] for work so long that a log should show it too. Where
// no line can be replaced, it prints one at first, and one for each 10,000 that are done.
func (p *Printer) Meter(label string) func(done, total int) {
	next := 0
	return func(done, total int) {
		switch {
		case p.terminal && os.Getenv("TERM") != "dumb":
			p.Progress(label, done, total)
		case done < next:
			return
		case total > 0:
			p.Line("%s %d/%d", label, done, total)
		default:
			p.Line("%s %d", label, done)
		}
		next = done - done%meterStep + meterStep
	}
}
