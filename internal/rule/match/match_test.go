package match_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/login"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func day(n int) time.Time { return time.Date(2027, time.March, n, 12, 0, 0, 0, time.UTC) }

var today = day(20)

// fields reads "First Last mailbox", in which - is nothing. A mailbox may have its own domain.
func fields(text string) (first, last, email string) {
	words := append(strings.Fields(strings.ReplaceAll(text, "-", "\x00")), "", "", "")
	for i := range words {
		words[i] = strings.Trim(words[i], "\x00")
	}
	if words[2] != "" && !strings.Contains(words[2], "@") {
		words[2] += "@corp.example"
	}
	return words[0], words[1], words[2]
}

func said(kind event.Type, n int, details string) event.Event {
	e := event.Event{Type: kind, OccurredAt: day(n)}
	e.Person.FirstName, e.Person.LastName, e.Person.Email = fields(details)
	return e
}

func on(n int, details string) event.Event     { return said(event.Onboard, n, details) }
func update(n int, details string) event.Event { return said(event.Update, n, details) }
func off(n int, details string) event.Event    { return said(event.Offboard, n, details) }

func from(n int, e event.Event) event.Event {
	e.EffectiveAt = day(n).Format(time.RFC3339)
	return e
}

func as(login string, e event.Event) event.Event {
	e.Person.PrincipalID = login
	return e
}

func merged(r lifecycle.Record, events ...event.Event) lifecycle.Record {
	for _, e := range events {
		r, _ = r.Merge(e, time.UTC, today)
	}
	return r
}

func record(events ...event.Event) lifecycle.Record {
	return merged(lifecycle.Record{ID: "E1"}, events...)
}

// account has its login as its id.
func account(login, details string, changes ...func(*lifecycle.Holder)) lifecycle.Holder {
	h := lifecycle.Holder{User: helix.User{ID: login, PrincipalID: login, Status: "ENABLE", CreatedDateTime: "2020-01-01T00:00:00.000000"}}
	h.User.FirstName, h.User.LastName, h.User.Email = fields(details)
	for _, change := range changes {
		change(&h)
	}
	return h
}

func others(h *lifecycle.Holder)   { h.PersonID = "E2" }
func disabled(h *lifecycle.Holder) { h.User.Status = "DISABLE" }
func madeOn(n int) func(*lifecycle.Holder) {
	return func(h *lifecycle.Holder) { h.User.CreatedDateTime = day(n).Format("2006-01-02T15:04:05") }
}

func indexOf(tenant []lifecycle.Holder) *lookup.Index {
	index := lookup.New(nil, nil)
	for _, h := range tenant {
		index.Note(h.User)
	}
	return index
}

// choose goes the way of a worker, and gives the verdict and the account.
func choose(r lifecycle.Record, on match.On, tenant []lifecycle.Holder) string {
	ids := match.Candidates(r, today, indexOf(tenant))
	choice := match.Choose(r, today, on, slices.DeleteFunc(slices.Clone(tenant), func(h lifecycle.Holder) bool { return !slices.Contains(ids, h.User.ID) }))
	text := []string{"none", "link", string(choice.Review.Kind), "ambiguous", "taken", "too new"}[choice.Verdict]
	for _, h := range choice.Accounts {
		text += " " + h.User.ID
	}
	return text
}

const ines = "Ines Faber ines"

func TestWhoseAccountItIs(t *testing.T) {
	own := account("own", ines).User
	left := merged(record(on(1, ines)).Created(own, day(1)), off(5, "")).Gone(day(5), day(5))
	type tenant = []lifecycle.Holder
	for name, c := range map[string]struct {
		person lifecycle.Record
		tenant tenant
		want   string
	}{
		"address and name":              {record(on(1, ines)), tenant{account("a", "INES Fäber Ines")}, "link a"},
		"the name alone":                {record(on(1, ines)), tenant{account("a", "Ines Faber other")}, "none"},
		"a colleague's address":         {record(on(1, ines)), tenant{account("a", "Ingo Faber ines")}, "weak_match a"},
		"an account without a name":     {record(on(1, ines)), tenant{account("a", "- - ines")}, "weak_match a"},
		"a leaver's reused address":     {record(off(1, ines)), tenant{account("a", "Sam Okoro ines")}, "weak_match a"},
		"no name is known":              {record(off(1, "- - ines")), tenant{account("a", "Sam Okoro ines")}, "link a"},
		"half a name":                   {record(update(1, "- Faber ines")), tenant{account("a", ines)}, "weak_match a"},
		"an earlier event had the name": {record(on(1, ines), off(2, "- - ines")), tenant{account("a", "Sam Okoro ines")}, "weak_match a"},
		"a former name":                 {record(on(1, ines), update(2, "- Lind")), tenant{account("a", ines)}, "link a"},

		"a former address and the name":      {record(on(1, ines), update(2, "- Lind lind")), tenant{account("a", ines)}, "link a"},
		"a former address and another name":  {record(on(1, ines), update(2, "- - faber")), tenant{account("a", "Ingo Faber ines")}, "none"},
		"a former address and a maiden name": {record(on(1, ines), update(2, "- - faber")), tenant{account("a", "Ines Muller ines")}, "possible_duplicate a"},
		"a former address and no name":       {record(update(1, "- - ines"), update(2, "- - lind")), tenant{account("a", ines)}, "weak_match a"},
		"a namesake's, corrected in time":    {record(from(9, on(1, ines)), update(2, "- - ines2")), tenant{account("a", ines)}, "weak_match a"},
		"a former address, now another's":    {record(on(1, ines), update(2, "- - lind")), tenant{account("a", ines, others)}, "none"},
		"a withdrawn offer, and a namesake":  {record(from(25, on(1, ines)), off(2, "")), tenant{account("a", ines)}, "weak_match a"},
		"a login on an update":               {record(as("a", update(1, ines))), tenant{account("a", "Sam Okoro sam")}, "link a"},
		"a login on an onboard":              {record(as("a", on(1, ines))), tenant{account("a", "Sam Okoro sam")}, "none"},
		"a login picks among equals":         {record(as("b", off(1, ines))), tenant{account("a", ines), account("b", ines)}, "link b"},
		"two with the address":               {record(on(1, ines)), tenant{account("a", ines), account("b", "Service Desk ines")}, "ambiguous a b"},
		"another person's":                   {record(on(1, ines)), tenant{account("a", ines, others)}, "taken a"},
		"another id's, for a leaver":         {record(off(1, ines)), tenant{account("a", ines, others)}, "taken a"},
		"deactivated, for a joiner":          {record(on(1, ines)), tenant{account("a", ines, disabled)}, "weak_match a"},
		"deactivated, for a leaver":          {record(off(1, ines)), tenant{account("a", ines, disabled)}, "link a"},
		"made after they left":               {record(off(1, ines)), tenant{account("a", ines, madeOn(9))}, "none"},
		"the old domain":                     {record(on(1, ines)), tenant{account("a", "Ines Faber ines@old.example")}, "possible_duplicate a"},
		"the old domain, for a leaver":       {record(off(1, ines)), tenant{account("a", "Ines Faber ines@old.example")}, "possible_duplicate a"},
		"the old domain and another name":    {record(on(1, ines)), tenant{account("a", "Ines Berg ines@old.example")}, "none"},
		"the old domain, but another's":      {record(on(1, ines)), tenant{account("a", "Ines Faber ines@old.example", others)}, "none"},
		"the old domain, beside a match":     {record(on(1, ines)), tenant{account("a", "Ines Faber ines@old.example"), account("b", ines)}, "link b"},
		"the login is their address":         {record(off(1, "- - ines")), tenant{account("Ines@corp.example", "I F box7")}, "possible_duplicate Ines@corp.example"},
		"that login, made after they left":   {record(off(1, "- - ines")), tenant{account("ines@corp.example", "I F box7", madeOn(9))}, "none"},
		"beside their own, second offboard":  {merged(left, off(6, ines)), tenant{account("a", ines)}, "none"},
		"beside their own, rehire":           {merged(left, on(9, ines)), tenant{account("a", ines)}, "none"},
		"made for the rehire":                {merged(left, on(9, ines)), tenant{account("a", ines, madeOn(8))}, "link a"},
		"perhaps beside one deleted by hand": {record(on(1, ines)).Created(own, day(1)).Vanished(day(5)), tenant{account("a", ines)}, "weak_match a"},
		"their own further account":          {record(on(1, ines)).WithFurther(account("a", ines).User), tenant{account("a", ines)}, "none"},
		"unlinked, and unlinked again": {
			record(on(1, ines)).Assigned(account("a", ines).User, day(2)).Disown("a", "", day(3)).Assigned(own, day(4)).Disown("own", "", day(5)), tenant{account("a", ines)}, "none",
		},
	} {
		if got := choose(c.person, match.AddressAndName, c.tenant); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

func TestMatchOnAddressNeedsNoName(t *testing.T) {
	tenant := []lifecycle.Holder{account("a", "User 17 ines")}
	for want, r := range map[string]lifecycle.Record{"link a": record(on(1, ines)), "weak_match a": record(on(1, ines), update(2, "- - lind"))} {
		if got := choose(r, match.Address, tenant); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestWhetherItIsStillTheSamePerson(t *testing.T) {
	linked := record(on(1, ines)).Created(account("own", ines).User, day(1))
	nameless := record(update(1, "- - ines")).Adopted(account("own", ines).User, day(1))
	tenant := []lifecycle.Holder{account("sam", "Sam Okoro sam", others), account("desk", "Service Desk desk")}
	for name, c := range map[string]struct {
		person  lifecycle.Record
		doubted bool
	}{
		"a marriage":                          {merged(linked, update(2, "- Lind lind")), false},
		"three corrected spellings":           {merged(linked, update(2, "Inez Farber inez")), false},
		"another script at another domain":    {merged(linked, update(2, "Агния Орлова ines@new.example")), false},
		"both names, and the same address":    {merged(linked, update(2, "Tomas Reyes")), false},
		"everything":                          {merged(linked, update(2, "Tomas Reyes tomas")), true},
		"everything, and they leave":          {merged(linked, update(2, "Tomas Reyes tomas"), off(3, "")), true},
		"everything, with the login":          {merged(linked, as("own", update(2, "Tomas Reyes tomas"))), false},
		"everything, after an older login":    {merged(linked, as("own", update(2, "")), update(3, "Tomas Reyes tomas")), true},
		"an operator linked it regardless":    {record(on(1, ines)).Assigned(account("x", "Old Name old").User, day(2)), false},
		"a colleague's address":               {merged(linked, update(2, "- - SAM")), true},
		"an unlinked account's address":       {merged(linked, update(2, "- - desk")), true},
		"an offboard with a colleague's":      {merged(linked, off(2, "- - sam")), true},
		"a later offboard with a colleague's": {merged(linked, from(25, off(2, "- - sam"))), true},
		"an offboard with another login":      {merged(linked, as("desk", off(2, ""))), true},
		"an offboard with an unknown login":   {merged(linked, as("nobody", off(2, ""))), false},
		"an offboard with another name":       {merged(linked, off(2, "Sam Okoro")), true},
		"that, with their own address":        {merged(linked, off(2, "Sam Okoro ines")), false},
		"a name at last, and another one":     {merged(nameless, update(2, "Sam Okoro")), true},
		"a name at last, and a related one":   {merged(nameless, update(2, "Nessa Faber")), false},
		"an offboard with a new address":      {merged(linked, off(2, "- - lind")), false},
		"an offboard after a wrong update":    {merged(linked, update(2, "- - sam"), off(3, "")), false},
	} {
		if review := match.SamePerson(c.person, today, match.AddressAndName, tenant); (review != nil) != c.doubted {
			t.Errorf("%s: the review is %+v", name, review)
		}
	}
}

func TestTheLoginOfANewAccount(t *testing.T) {
	pattern, _ := login.Parse("{f}{last}")
	index := indexOf([]lifecycle.Holder{account("treyes", "Tomas Reyes tomas"), account("taken", "Sam Okoro sam")})
	after := func(login string, events ...event.Event) lifecycle.Record {
		return merged(merged(record(on(1, ines)).Created(account(login, ines).User, day(1)), off(2, "")).Gone(day(2), day(2)), events...)
	}
	stopped := record(on(1, ines), update(2, "- Lind"))
	stopped = stopped.Noticing(lifecycle.Stopped{})
	for name, c := range map[string]struct {
		person lifecycle.Record
		want   string
	}{
		"corrected before the start":    {record(from(15, on(1, ines)), update(2, "- Farber")), "ifarber"},
		"renamed after it":              {record(on(1, ines), update(2, "- Lind")), "ifaber"},
		"corrected while stopped":       {stopped, "ilind"},
		"it would have been stopped":    {record(on(1, "Ines Faber sam"), update(2, "- Lind lind")), "ilind"},
		"a namesake":                    {record(on(1, "Tina Reyes tina")), "treyes2"},
		"reinstated":                    {after("ifaber7", on(9, "Ines Lind lind")), "ifaber7"},
		"reinstated, and it is taken":   {after("taken", on(9, ines)), "ifaber"},
		"reinstated with another login": {after("ifaber7", as("new", on(9, ines))), "new"},
		"the id is a newcomer's":        {after("ifaber7", on(9, "Amara Diallo amara")), "adiallo"},
	} {
		if got, err := match.Login(c.person, today, pattern, index); got != c.want || err != nil {
			t.Errorf("%s: %q, %v; want %q", name, got, err, c.want)
		}
	}
}
