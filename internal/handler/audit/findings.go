package audit

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/pkg/helix"
)

// inspector compares the tenant with the ledger.
type inspector struct {
	users    *userIndex
	listedAt time.Time // when the listing began
	reread   func(userID string) (helix.User, error)
	findings *sorter[report.Finding]

	// scanned says that the whole ledger has been seen.
	scanned bool

	// By position in users:
	owner     texts  // the person that the account is linked to
	reviewed  []bool // whether a review asks whose it is
	explained []bool // whether it is known to be someone's without a link
	overdue   []bool // whether it has been reported as a leaver's

	unapplied []unapplied

	// suspects look like a leaver's, which they are not if they turn out to be
	// linked to someone else.
	suspects []suspect

	logins logins

	leavers     *spool[match.Leaver]
	leaverIDs   texts             // by position in leavers
	leaverIndex match.LeaverIndex // of positions in leavers
}

type suspect struct {
	position int
	personID string
	left     time.Time
	sameID   bool
	reviewed bool
	kind     report.Kind
}

func newInspector(ctx context.Context, client *helix.Client, users *userIndex, listedAt time.Time, dir string) (*inspector, error) {
	findings, err := newSorter(dir, func(f report.Finding) string { return f.PersonID })
	if err != nil {
		return nil, err
	}
	leavers, err := newSpool[match.Leaver](dir)
	if err != nil {
		findings.close()
		return nil, err
	}
	return &inspector{
		users: users, listedAt: listedAt, findings: findings, leavers: leavers,
		reread:    func(id string) (helix.User, error) { return client.GetUser(ctx, id) },
		explained: make([]bool, users.len()), reviewed: make([]bool, users.len()), overdue: make([]bool, users.len()),
	}, nil
}

func (in *inspector) close() {
	in.findings.close()
	in.leavers.close()
}

func (in *inspector) linked() (n int) {
	for position := range in.users.len() {
		if in.owner.at(position) != "" {
			n++
		}
	}
	return n
}

// report adds a finding. Of one kind, those from the scan come first and by person, and the others as they are made.
func (in *inspector) report(kind report.Kind, personID string, u helix.User, detail string) error {
	rank := int64(kind.Rank()) << 32
	if in.scanned {
		rank += int64(in.findings.len()) + 1
	}
	return in.findings.add(report.Finding{
		Kind: kind, PersonID: personID, UserID: u.ID, Login: u.PrincipalID, Email: u.Email, Detail: detail, Name: lifecycle.JoinNames(u),
	}, rank)
}

// write writes findings.csv, the gravest first, and gives each finding to page and to also.
func (in *inspector) write(out io.Writer, page *report.Page, also ...func(report.Finding)) error {
	table := sheet.NewWriter(out, "finding", "person_id", "user_id", "principal_id", "email", "detail")
	err := in.findings.each(func(f report.Finding) {
		table.Row(string(f.Kind), f.PersonID, f.UserID, f.Login, f.Email, f.Detail)
		page.AddFinding(f)
		for _, take := range also {
			take(f)
		}
	})
	return errors.Join(err, table.Flush())
}

// day is a time as a finding states it.
func day(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }
