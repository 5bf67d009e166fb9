package ledger

import (
	"context"
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

func leadKey(k lifecycle.Key) key { return key{"lead#" + string(k), "lead"} }

// indexWrites keep the items by which a record is found in step with it.
func (l *Ledger) indexWrites(before, after lifecycle.Record) (writes []write) {
	from, to := before.Keys(), after.Keys()
	for _, k := range from {
		if !slices.Contains(to, k) {
			writes = append(writes, l.remove(leadKey(k)))
		}
	}
	for _, k := range to {
		if !slices.Contains(from, k) {
			lead := leadKey(k).stored()
			lead[attrPerson] = text(after.ID)
			writes = append(writes, l.put(lead, "", nil, nil))
		}
	}
	return writes
}

// Others returns the records that leads point to, each with all that an identity provider has said.
func (l *Ledger) Others(ctx context.Context, leads lifecycle.Leads) (records []lifecycle.Record, err error) {
	ids := slices.Clone(leads.IDs)
	for _, k := range leads.Keys {
		lead, err := l.get(ctx, leadKey(k))
		if err != nil {
			return nil, fmt.Errorf("look for a person under another id: %w", err)
		}
		if id := lead.text(attrPerson); id != "" && !slices.Contains(ids, id) {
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
