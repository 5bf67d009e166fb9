package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// CanForget says why r cannot be forgotten at now, if so. An id that no event
// has named, that is misspelt, or that the person no longer goes by, can be.
func CanForget(r lifecycle.Record, now time.Time) error {
	step := r.Plan(now).Action
	former := r.Want(now) == lifecycle.Absent && r.Leaving() || r.Unmentioned() || r.MovedTo() != "" || r.Misspells() != ""
	if !former || len(r.Accounts()) > 0 || len(r.Reviews()) > 0 || step != lifecycle.None && step != lifecycle.Unmatched {
		return ErrNotFormer
	}
	return nil
}

// Forget erases a former employee's details, history and SCIM user, and what certifications have of them, in the name of by.
func (l *Ledger) Forget(ctx context.Context, personID, by string) error {
	r, errRecord := l.Get(ctx, personID)
	entries, errHistory := l.History(ctx, personID)
	if err := cmp.Or(errRecord, errHistory, CanForget(r, l.now())); err != nil {
		return err
	}
	if err := l.eraseFromCertifications(ctx, r); err != nil {
		return err
	}
	entry := history.Entry{Action: history.Forgotten, By: by}
	for _, e := range entries {
		if entry.Deleted = append(entry.Deleted, e.Deleted...); e.Action == history.Deleted {
			entry.Deleted = append(entry.Deleted, e.User().ID)
		}
	}
	return l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		if err := CanForget(r, now); err != nil {
			return r, history.Entry{}, err
		}
		return r.Erased(now), entry, nil
	})
}

// eraseFromCertifications takes a person's details out of those that still have their accounts in the ledger.
func (l *Ledger) eraseFromCertifications(ctx context.Context, r lifecycle.Record) error {
	all, err := l.Certifications(ctx)
	if err != nil {
		return err
	}
	had := func(address string) bool {
		return address != "" && (slices.Contains(r.Addresses(l.now()), strings.ToLower(address)) ||
			slices.ContainsFunc(r.Email, func(v lifecycle.Version) bool { return strings.EqualFold(v.Value, address) }))
	}
	for _, c := range all {
		if c.State == certify.Starting { // its audit may have read the record already
			return fmt.Errorf("the certification %s is being started; try again when it is open", c.Name)
		}
		var changes []certify.Change
		err := l.EachItem(ctx, c.Name, func(i certify.Item) error {
			if erased := i.Without(r.ID, had); !reflect.DeepEqual(i, erased) {
				changes = append(changes, certify.Change{Before: i, After: erased})
			}
			return nil
		})
		if err == nil {
			_, err = l.ChangeItems(ctx, c, changes...)
		}
		if errors.Is(err, ErrMovedOn) {
			return fmt.Errorf("%s: %w; try again", c.Name, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}
