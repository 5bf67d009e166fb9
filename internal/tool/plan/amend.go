package plan

import "github.com/helixprov/helixprov/internal/rule/lifecycle"

// Amend takes the steps that follow at once if an operator stores r.
func (f *Forecast) Amend(r lifecycle.Record) {
	f.records[r.ID] = &r
	f.Wake(r.ID)
}
