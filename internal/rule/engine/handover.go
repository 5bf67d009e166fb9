package engine

import (
	"errors"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// predecessors reads the people who may be this one under another id.
func (t *Turn) predecessors(candidates []lifecycle.Holder) ([]lifecycle.Record, error) {
	var leads lifecycle.Leads
	if t.record.Want(t.at) != lifecycle.AsIs { // an account is at stake, and not only a link
		leads = t.record.Back(t.at)
	}
	for _, c := range candidates {
		leads.IDs = append(leads.IDs, c.PersonID)
	}
	if t.asked != nil && t.asked.From != nil { // their account may have gone since
		leads.IDs = append(leads.IDs, t.asked.From.PersonID)
	}
	others, err := t.others(leads)
	if err == nil && match.Underway(t.record, t.at, others) {
		err = errUnderway
	}
	return others, err
}

var errUnderway = errors.New("an account is being made under another id that may be this person's")

// others reads the records that leads point to.
func (t *Turn) others(leads lifecycle.Leads) ([]lifecycle.Record, error) {
	slices.Sort(leads.IDs)
	leads.IDs = slices.DeleteFunc(slices.Compact(leads.IDs), func(id string) bool { return id == "" || id == t.record.ID })
	if len(leads.IDs)+len(leads.Keys) == 0 {
		return nil, nil
	}
	a, err := t.ask(Others{leads})
	return a.Records, err
}

// successor says under which other id a leaver seems to go on, if any.
func (t *Turn) successor() (string, error) {
	if t.record.Vouched() || t.record.Approved() {
		return "", nil
	}
	others, err := t.others(t.record.Ahead(t.at))
	return match.Successor(t.record, t.at, others), err
}
