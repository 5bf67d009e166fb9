package lifecycle_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func ordered(r lifecycle.Record) lifecycle.Record {
	r, _ = r.Revoke(own, "Q1", "kim", day(5))
	return r
}

func revoked(r lifecycle.Record) lifecycle.Record { return ordered(r).Revoked("Q1", day(5)) }

func TestOnlyANewEmploymentEndsABar(t *testing.T) {
	const scope, scim = lifecycle.ScopeSource, lifecycle.ScimSource
	for name, c := range map[string]struct {
		since  []change
		barred bool
	}{
		"nothing":                        {nil, true},
		"a newer onboard":                {[]change{joins("", 6, 7)}, true},
		"a departure":                    {[]change{leaves("", 6, 0)}, true},
		"a departure that is taken back": {[]change{leaves("", 6, 0), stays(7), joins("", 8, 0)}, true},
		"an onboard before the departure's cancel":   {[]change{leaves("", 6, 0), joins("", 7, 0), stays(8)}, true},
		"a return to the scope":                      {[]change{leaves(scope, 6, 0), joins(roster, 7, 8)}, true},
		"the same, after a departure was taken back": {[]change{leaves(roster, 6, 0), stays(7), leaves(scope, 8, 0), joins(roster, 9, 10)}, true},
		"a reactivation":                             {[]change{leaves(scim, 6, 0), joins(scim, 7, 0)}, true},
		"a roster without first days":                {[]change{leaves(roster, 6, 0), joins(roster, 7, 0)}, true},
		"an earlier rehire, said again":              {[]change{leaves("", 6, 1), joins("", 7, 2)}, true},
		"a rehire":                                   {[]change{leaves("", 6, 0), joins("", 7, 0)}, false},
		"a rehire that overtakes the departure":      {[]change{joins("", 7, 0), leaves("", 6, 0)}, false},
		"a rehire after a departure that came late":  {[]change{leaves(roster, 6, 2), joins(roster, 7, 9)}, false},
		"a rehire for a fixed term":                  {[]change{leaves(roster, 6, 0), joins(roster, 7, 9), leaves(roster, 8, 30)}, false},
		"a rehire outside the scope, then in it":     {[]change{leaves(roster, 6, 0), leaves(scope, 8, 0), joins(roster, 9, 8)}, false},
	} {
		if got := after(append([]change{employed, revoked}, c.since...)...).Barred() != nil; got != c.barred {
			t.Errorf("after %s, barred is %t", name, got)
		}
	}
}

func TestWhichChangesMayMeanOtherHands(t *testing.T) {
	kiosk := helix.User{PrincipalID: "kiosk", LastName: "Kiosk", Email: "desk@corp.example"}
	for name, c := range map[string]struct {
		then helix.User
		edit func(*helix.User)
		want bool
	}{
		"none":                           {own, func(*helix.User) {}, false},
		"the login's letter case":        {own, func(u *helix.User) { u.PrincipalID = "OWN" }, false},
		"a marriage":                     {own, func(u *helix.User) { u.LastName, u.Email = "Berg", "berg@corp.example" }, false},
		"an accent":                      {own, func(u *helix.User) { u.FirstName = "Inès" }, false},
		"another login":                  {own, func(u *helix.User) { u.PrincipalID = "other" }, true},
		"another first name, alone":      {own, func(u *helix.User) { u.FirstName = "Ben" }, true},
		"the status of a nameless one":   {kiosk, func(u *helix.User) { u.Status = "DISABLE" }, false},
		"the address of a nameless one":  {kiosk, func(u *helix.User) { u.Email = "ben@corp.example" }, true},
		"a first name of a nameless one": {kiosk, func(u *helix.User) { u.FirstName = "Ben" }, true},
	} {
		now := c.then
		if c.edit(&now); lifecycle.ChangedHands(c.then, now) != c.want {
			t.Errorf("%s: changed hands is %t", name, !c.want)
		}
	}
}

func TestARestoredLedgerKeepsBarsAndOnlyItsOwnOrders(t *testing.T) {
	empty, relisted := after(), after(joins(roster, 15, 1))
	removal := history.Entry{Action: history.Deleted, At: day(12), After: &own, Event: lifecycle.Cause{ID: "Q1", Type: event.Offboard, Source: lifecycle.CertifySource}}
	replayed := func(r lifecycle.Record, more ...history.Entry) lifecycle.Record {
		return history.Replay(r, day(backupDay), append([]history.Entry{removal}, more...))
	}
	for name, c := range map[string]struct {
		backup, live    lifecycle.Record
		barred, ordered bool
	}{
		"a bar, and HR's next read":             {after(employed, revoked), relisted, true, false},
		"a removal that only an export has":     {replayed(after(employed, hasAdmin)), relisted, true, false},
		"the same, of someone the backup lacks": {replayed(empty), relisted, true, false},
		"the same, and then a restoration":      {replayed(after(employed), history.Entry{Action: history.Restored, At: day(13)}), empty, false, false},
		"an order that may be called off":       {after(employed, ordered), empty, false, false},
		"an order in the ledger that is whole":  {after(employed), after(employed, ordered), false, true},
	} {
		r := lifecycle.FromBackup(c.backup, c.live, day(restoreDay))
		if barred, ordered := r.Barred() != nil, r.Revocation(own.ID) != nil; barred != c.barred || ordered != c.ordered || r.Leaving() {
			t.Errorf("%s: barred is %t, ordered %t, and leaving %t", name, barred, ordered, r.Leaving())
		}
	}
}
