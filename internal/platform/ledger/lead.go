package ledger

import (
	"context"
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

const sortLead = "lead"

func leadKey(k lifecycle.Key) key { return key{"lead#" + string(k), sortLead} }

// Others returns the records that leads point to, each with all that an identity provider has said.
func (l *Ledger) Others(ctx context.Context, leads lifecycle.Leads) (records []lifecycle.Record, err error) {
	ids := slices.Clone(leads.IDs)
	keys := make([]key, len(leads.Keys))
	for i, k := range leads.Keys {
		keys[i] = leadKey(k)
	}
	found, err := l.getAll(ctx, keys)
	if err != nil {
		return nil, fmt.Errorf("look for a person under another id: %w", err)
	}
	for _, k := range keys {
		if id := found[k].text(attrPerson); id != "" && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	for _, id := range ids {
		// In this order, a push is seen even if a worker receives it meanwhile.
		pushed, err := l.ScimUser(ctx, id)
		if err != nil {
			return nil, err
		}
		record, err := l.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		records = append(records, record.Receive(pushed.Push, l.now()))
	}
	return records, nil
}

// Lead returns the record that was last saved with a key, or the zero Record.
func (l *Ledger) Lead(ctx context.Context, k lifecycle.Key) (lifecycle.Record, error) {
	found, err := l.get(ctx, leadKey(k))
	if err != nil {
		return lifecycle.Record{}, fmt.Errorf("look for a person under another id: %w", err)
	}
	if id := found.text(attrPerson); id != "" {
		return l.Get(ctx, id)
	}
	return lifecycle.Record{}, nil
}
