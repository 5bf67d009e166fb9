package audit

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/pkg/helix"
)

// roll joins each listed account with its holder, its findings and its decider. A scan gives
// a manager before or after their people, so all wait on the disk until it has ended.
type roll struct {
	users     *userIndex
	now       time.Time
	protected func(helix.User) string

	holders *spool[certify.Holder]
	people  *spool[certify.Person]
	byKey   hashIndex // of positions in people

	// By position in users:
	holder   []int32  // one more than the position in holders, or zero
	findings []uint32 // a bit for each kind, by its rank

	err error // of the first look-up that failed
}

func newRoll(users *userIndex, now time.Time, protected func(helix.User) string, dir string) (*roll, error) {
	holders, err := newSpool[certify.Holder](dir)
	if err != nil {
		return nil, err
	}
	people, err := newSpool[certify.Person](dir)
	if err != nil {
		holders.close()
		return nil, err
	}
	return &roll{users: users, now: now, protected: protected, holders: holders, people: people, holder: make([]int32, users.len()), findings: make([]uint32, users.len())}, nil
}

func (r *roll) close() {
	r.holders.close()
	r.people.close()
}

func (r *roll) addRecord(record lifecycle.Record) (err error) {
	for _, user := range record.Accounts() {
		if position, listed := r.users.position(user.ID); listed {
			err = cmp.Or(err, r.holders.add(certify.HolderOf(record, user, r.now)))
			r.holder[position] = int32(r.holders.len()) //nolint:gosec // no tenant has that many
		}
	}
	if p, is := certify.PersonOf(record, r.now); is {
		for _, key := range p.Keys() {
			r.byKey = r.byKey.with(key, r.people.len())
		}
		err = cmp.Or(err, r.people.add(p))
	}
	return err
}

func (r *roll) addFinding(f report.Finding) {
	if position, listed := r.users.position(f.UserID); listed {
		r.findings[position] |= 1 << f.Kind.Rank()
	}
}

// seal makes r ready for use, after the last record.
func (r *roll) seal() { r.byKey.sort() }

// directory is a [certify.Directory].
func (r *roll) directory(key string) (people []certify.Person) {
	for _, position := range slices.Compact(r.byKey.find(key)) {
		p, err := r.people.get(position)
		people, r.err = append(people, p), cmp.Or(r.err, err)
	}
	slices.SortFunc(people, func(a, b certify.Person) int { return cmp.Compare(a.ID, b.ID) }) // of two who fit, the first is taken
	return people
}

func (r *roll) account(position int) (a certify.Account, err error) {
	if a.User, err = r.users.get(position); err == nil && r.holder[position] > 0 {
		a.Holder, err = r.holders.get(int(r.holder[position] - 1))
	}
	if r.findings[position] != 0 {
		for rank, kind := range report.Kinds() {
			if r.findings[position]&(1<<rank) != 0 {
				a.Findings = append(a.Findings, string(kind))
			}
		}
	}
	a.Protected = r.protected(a.User)
	a.Decider = certify.DeciderOf(a, r.directory)
	return a, cmp.Or(err, r.err)
}

// each visits the accounts in the order of the listing.
func (r *roll) each(visit func(certify.Account) error) error {
	for position := range r.users.len() {
		a, err := r.account(position)
		if err == nil {
			err = visit(a)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// reading returns what the listing has of an account.
func (r *roll) reading(userID string) (certify.Reading, error) {
	position, listed := r.users.position(userID)
	if !listed {
		return certify.Reading{}, nil
	}
	a, err := r.account(position)
	return certify.Reading{User: &a.User, PersonID: a.PersonID, Protected: a.Protected}, err
}

// write writes accounts.csv.
func (r *roll) write(out io.Writer) error {
	table := sheet.NewWriter(out, certify.AccountColumns()...)
	return errors.Join(r.each(func(a certify.Account) error { table.Row(a.Cells()...); return nil }), table.Flush())
}
