package export

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"io/fs"
	"slices"
	"time"
)

// Archive is a store whose exports are to be checked, and what they are checked with.
type Archive struct {
	Store Store

	// Audits is where the audits that a certification names may be, besides Store. It may be nil.
	Audits Store

	// Keys are those that may have signed. Without any, no signature is checked.
	Keys []*ecdsa.PublicKey

	first *entry // see firstSigned
}

// entry is the manifest in a folder, which need not have the manifest's name.
type entry struct {
	folder string
	Manifest
	unreadable string // why, if it is
}

// at is an export's place in time. A certification's name does not tell it.
func (e entry) at() time.Time {
	if t := TimeOf(e.folder); !t.IsZero() && e.Certification == nil {
		return t
	}
	return e.FinishedAt
}

// readEntry fails with [fs.ErrNotExist] if the folder has no manifest.
func readEntry(ctx context.Context, store Store, folder string) (entry, error) {
	m, err := ReadManifest(ctx, store, folder)
	if errors.Is(err, ErrUnreadable) {
		return entry{folder, m, err.Error()}, nil
	}
	return entry{folder, m, ""}, err
}

// entries returns the complete exports in store, oldest first. It passes over
// the folders whose manifests fail with one of the given errors.
func entries(ctx context.Context, store Store, passOver ...error) ([]entry, error) {
	folders, err := store.Names(ctx)
	if err != nil {
		return nil, err
	}
	var all []entry
	for _, folder := range folders {
		switch e, err := readEntry(ctx, store, folder); {
		case err == nil:
			all = append(all, e)
		case !slices.ContainsFunc(passOver, func(target error) bool { return errors.Is(err, target) }):
			return nil, err
		}
	}
	slices.SortStableFunc(all, func(a, b entry) int { return a.at().Compare(b.at()) })
	return all, nil
}

func (a *Archive) stores() []Store {
	if a.Audits == nil {
		return []Store{a.Store}
	}
	return []Store{a.Store, a.Audits}
}

// firstSigned returns the oldest signed export at hand, which is zero if there is none.
func (a *Archive) firstSigned(ctx context.Context) (entry, error) {
	if a.first != nil {
		return *a.first, nil
	}
	var first entry
	for _, store := range a.stores() {
		// A downloaded export may lie among other people's folders.
		all, err := entries(ctx, store, fs.ErrNotExist, fs.ErrPermission)
		if err != nil {
			return entry{}, err
		}
		if i := slices.IndexFunc(all, entry.Signed); i >= 0 && (!first.Signed() || all[i].at().Before(first.at())) {
			first = all[i]
		}
	}
	a.first = &first
	return first, nil
}

// VerifyAll checks every complete export in store, but not the signatures.
func VerifyAll(ctx context.Context, store Store) ([]Verdict, error) {
	return (&Archive{Store: store}).VerifyAll(ctx)
}

// VerifyAll checks every complete export, oldest first. Exports expire from
// the old end, so one that is gone from the middle is a problem.
func (a *Archive) VerifyAll(ctx context.Context) ([]Verdict, error) {
	folders, err := a.Store.Names(ctx)
	if err != nil {
		return nil, err
	}
	// A folder without a manifest is a run that failed while uploading, unless a later export names it.
	all, err := entries(ctx, a.Store, fs.ErrNotExist)
	if err != nil {
		return nil, err
	}
	var verdicts []Verdict
	for i, e := range all {
		v, err := a.verify(ctx, e)
		if err != nil {
			return verdicts, err
		}
		hasOlder := slices.ContainsFunc(all[:i], func(older entry) bool { return !older.at().IsZero() })
		if v.Unchecked != "" && (a.isWhole() && hasOlder || !a.isWhole() && slices.Contains(folders, v.Unchecked)) {
			v.report(v.Unchecked, ManifestFile, "is missing, though "+v.Name+" follows it")
			v.Unchecked = ""
		}
		verdicts = append(verdicts, v)
	}
	return verdicts, nil
}

// isWhole reports whether the store has every export that has not expired, and not only someone's choice.
func (a *Archive) isWhole() bool {
	_, ok := a.Store.(Bucket)
	return ok
}
