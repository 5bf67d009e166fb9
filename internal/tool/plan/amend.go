package plan

import "github.com/helixprov/helixprov/internal/rule/lifecycle"

// Amend takes the steps that follow at once if an operator stores r.
func (f *Forecast) Amend(r lifecycle.Record) {
	f.book.put(r)
	f.Wake(r.ID)
}
