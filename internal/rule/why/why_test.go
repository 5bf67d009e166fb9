package why_test

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/protect"
	"github.com/helixprov/helixprov/internal/rule/why"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

var (
	zone    = time.FixedZone("CET", 3600)
	ines    = event.Person{ID: "E1", FirstName: "Ines", LastName: "Faber", Email: "ines@corp.example"}
	account = helix.User{ID: "7", PrincipalID: "ifaber", FirstName: "Ines", LastName: "Faber", Email: ines.Email}
)

const sam = "arn:aws:sts::123456789012:assumed-role/Operator/sam"

// A turn changes a case. Each is a minute after the last, on 1 March 2027.
type turn func(*why.Case)

func hears(kind event.Type, source, effective string) turn {
	return func(c *why.Case) {
		c.Record, _ = c.Merge(event.Event{Type: kind, Source: source, EffectiveAt: effective, OccurredAt: c.Now, Person: ines}, zone, c.Now)
	}
}

func does(edit func(lifecycle.Record, time.Time) lifecycle.Record, e history.Entry) turn {
	return func(c *why.Case) {
		if e.At = c.Now; e.Action != "" {
			c.History = append(c.History, e)
		}
		if edit != nil {
			c.Record = edit(c.Record, c.Now)
		}
	}
}

func gets(link func(lifecycle.Record, helix.User, time.Time) lifecycle.Record, e history.Entry) turn {
	e.After = &account
	return does(func(r lifecycle.Record, now time.Time) lifecycle.Record { return link(r, account, now) }, e)
}

func asked(v lifecycle.Review) turn {
	return func(c *why.Case) { c.Record = c.Asking(v, nil, c.Now) }
}

func withheld(v lifecycle.Review) turn {
	return func(c *why.Case) {
		c.Record = c.Withhold(lifecycle.Withholding{ReadAt: c.Now, Review: &v}, c.Now)
		c.History = append(c.History, history.Entry{Action: history.Review, Detail: v.Doubt + " Proposed: take note."})
	}
}

func skippedFor(doubt string) turn {
	return withheld(lifecycle.Review{Kind: lifecycle.DoubtfulRecord, Doubt: doubt, Subject: lifecycle.SubjectOf(ines)})
}

func proposed(kind lifecycle.ReviewKind, t event.Type, source string) turn {
	return withheld(lifecycle.Review{Kind: kind, Events: []event.Event{{Type: t, Source: source, Person: ines}}})
}

func decided(state lifecycle.ReviewState) turn {
	return does(func(r lifecycle.Record, now time.Time) lifecycle.Record { return r.Decided(r.Reviews()[0], state, now) },
		history.Entry{Action: history.Action(state), By: sam})
}

func refused(reason string) turn {
	return does(nil, history.Entry{Action: history.Refused, Reason: reason})
}

func disowned(to string) turn {
	return does(func(r lifecycle.Record, now time.Time) lifecycle.Record { return r.Disown("7", to, now) },
		history.Entry{Action: history.Unlinked, Before: &account, By: sam})
}

func TestEachStateHasItsSentence(t *testing.T) {
	const roster = lifecycle.IntakePrefix + lifecycle.Roster
	var (
		joins, listed = hears(event.Onboard, roster, ""), hears(event.Update, roster, "")
		leaves        = hears(event.Offboard, roster, "2027-02-26")
		leavesScope   = hears(event.Offboard, lifecycle.ScopeSource, "")
		created       = gets(lifecycle.Record.Created, history.Entry{Action: history.Created})
		adopted       = gets(lifecycle.Record.Adopted, history.Entry{Action: history.Adopted})
		dismissed     = does(lifecycle.Record.Dismiss, history.Entry{Action: history.Dismissed, By: sam})
		rejected      = decided(lifecycle.Rejected)
		noAddress     = skippedFor("HR's record was skipped: the person waits for a work address.")
		handover      = func(from lifecycle.Predecessor, u *helix.User) turn {
			return asked(lifecycle.Review{Kind: lifecycle.Handover, From: &from, Account: u})
		}
		deleted = does(func(r lifecycle.Record, now time.Time) lifecycle.Record { return r.Gone(r.End.Cause.OccurredAt, now) }, history.Entry{Action: history.Deleted})
		delayed = func(c *why.Case) { c.Record, _ = c.Delayed(24*time.Hour, c.Now) }
		paused  = func(c *why.Case) { c.Paused = true }
		gone    = func(c *why.Case) { c.Vanished = true }
		further = func(c *why.Case) { c.Record = c.WithFurther(helix.User{ID: "8", PrincipalID: "adm-ines"}) }
		renamed = func(c *why.Case) { c.Account.User.LastName = "Berg" }
		expired = func(c *why.Case) { c.History = nil }

		sponsored = func(days int) turn {
			return func(c *why.Case) {
				var end time.Time
				if days != 0 {
					end = time.Date(2027, time.March, 1+days, 0, 0, 0, 0, zone)
				}
				c.Record = c.Sponsored(lifecycle.Sponsor{PersonID: "E2", Address: "kim@corp.example"}, end, c.Now)
			}
		}
		taken      = gets(lifecycle.Record.Assigned, history.Entry{Action: history.Linked, By: sam})
		orphaned   = does(lifecycle.Record.Orphaned, history.Entry{})
		nobodys    = func(c *why.Case) { c.ID = lifecycle.UnlinkedID("7") }
		fromBackup = func(c *why.Case) { c.Record = lifecycle.FromBackup(c.Record, lifecycle.Record{ID: c.ID}, c.Now) }

		restored = func(c *why.Case) {
			undoing, _ := history.PlanUndoing(c.Record, c.History, c.Now)
			c.Record, _ = c.Restored(undoing.Restoration, sam, c.Now)
			does(nil, history.Entry{Action: history.Restored, By: sam})(c)
		}
		remade = gets(lifecycle.Record.Created, history.Entry{Action: history.Created, Restores: &history.Former{UserID: "6"}})

		ordered = func(u helix.User) turn {
			return does(func(r lifecycle.Record, now time.Time) lifecycle.Record { r, _ = r.Revoke(u, "Q1", sam, now); return r },
				history.Entry{Action: history.Revoked, Before: &u, By: sam})
		}
		revoked = does(func(r lifecycle.Record, now time.Time) lifecycle.Record { return r.Revoked("Q1", now) }, history.Entry{Action: history.Deleted})

		deactivated = func(c *why.Case) {
			hears(event.Offboard, lifecycle.ScimSource, "")(c)
			c.End.Grace = 72 * time.Hour
		}
	)
	const none, has, still, today = "Ines Faber has no account: ", "Ines Faber has the account ifaber: ", "Ines Faber still has the account ifaber: ", " on 1 March 2027"
	const made, left, review = has + "helixprov made it" + today, "they left on 26 February 2027", "a review has to decide whether "
	for _, c := range []struct {
		turns []turn
		want  string
	}{
		{[]turn{listed}, none + "HR lists them, but outside the scope (the rule for who gets one)"},
		{[]turn{joins, leavesScope}, none + "they are outside the scope (the rule for who gets one)"},
		{[]turn{hears(event.Update, "", "")}, none + "no source has said that they have joined"},
		{[]turn{hears(event.Update, "", ""), refused("ambiguous")}, none + "an event about them was refused, because several accounts could be theirs"},
		{[]turn{hears(event.Onboard, roster, "2027-04-01")}, none + "they start on 1 April 2027, and get one then"},
		{[]turn{joins}, none + "they are due one, and its creation is under way"},
		{[]turn{joins, paused}, none + "they are due one, and its creation waits because an operator has paused all changes"},
		{[]turn{joins, func(c *why.Case) { c.Waits.HR = &lifecycle.Reread{} }}, none + "they are due one, and its creation waits up to an hour for HR to confirm it"},
		{[]turn{joins, refused("conflict")}, none + "they are due one, and its creation was refused and needs an operator, because another account has their login or address"},
		{[]turn{joins, refused("conflict"), joins}, none + "they are due one, and its creation is under way"},

		{[]turn{noAddress}, none + "HR's record lacks a work address"},
		{[]turn{noAddress, decided(lifecycle.Approved)}, none + "HR's record lacks a work address"},
		{[]turn{noAddress, decided(lifecycle.Approved), expired}, none + "HR's record was skipped, since it is incomplete"},
		{[]turn{skippedFor("HR's record cannot be used: the start is no date.")}, none + "their record was passed over (the start is no date)"},

		{[]turn{joins, asked(lifecycle.Review{Kind: lifecycle.WeakMatch, Account: &account})}, none + review + "the existing account ifaber is theirs"},
		{[]turn{joins, asked(lifecycle.Review{Kind: lifecycle.PossibleDuplicate, Account: &account})}, none + review + "the existing account ifaber is theirs"},
		{[]turn{joins, handover(lifecycle.Predecessor{PersonID: "E0"}, &account)}, none + review + "they are the person with the id E0, who has the account ifaber"},
		{[]turn{joins, handover(lifecycle.Predecessor{PersonID: "E0", Dismissed: true}, nil)}, none + review + "they are the person with the id E0, who was dismissed"},
		{[]turn{joins, handover(lifecycle.Predecessor{PersonID: "E0"}, nil), rejected}, none + "they are due one, and its creation is under way"},
		{[]turn{joins, asked(lifecycle.Review{Kind: lifecycle.IdentityChange}), rejected}, none + "making one was rejected by sam" + today},
		{[]turn{proposed(lifecycle.Bulk, event.Onboard, roster)}, none + review + "HR's data is right, since it affects many people at once"},
		{[]turn{proposed(lifecycle.Bulk, event.Onboard, roster), rejected}, none + "what their source says of them was rejected by sam" + today},

		{[]turn{joins, created}, made},
		{[]turn{joins, created, expired}, has + "helixprov made it"},
		{[]turn{joins, adopted}, has + "it was there already, and helixprov recognised it as theirs" + today},
		{[]turn{listed, adopted}, has + "it was there already, and helixprov recognised it as theirs" + today + ", and they keep it although they are outside the scope"},
		{[]turn{gets(lifecycle.Record.Assigned, history.Entry{Action: history.Linked, By: sam})}, has + "it was linked to them by sam" + today},
		{[]turn{gets(lifecycle.Record.Assigned, history.Entry{Action: history.Linked, By: sam}), expired}, has + "it is linked to them"},
		{[]turn{joins, gets(lifecycle.Record.Assigned, history.Entry{Action: history.Linked, By: "kim@corp.example", Detail: history.HandedOver + "E0"})},
			has + "it was handed over from the id E0 by kim@corp.example" + today},
		{[]turn{joins, created, hears(event.Offboard, roster, "2027-03-31")}, made + ", and it is deleted after their last day, 31 March 2027"},
		{[]turn{joins, created, asked(lifecycle.Review{Kind: lifecycle.IdentityChange})}, made + ", and " + review + "the latest details are about the same person"},
		{[]turn{joins, created, asked(lifecycle.Review{Kind: lifecycle.IdentityChange}), rejected}, made + ", and a change to it was rejected by sam" + today},
		{[]turn{joins, created, proposed(lifecycle.DoubtfulRecord, event.Offboard, roster)}, made + ", and " + review + "they have really left, which HR's record leaves in doubt"},
		{[]turn{joins, created, proposed(lifecycle.DoubtfulRecord, event.Offboard, lifecycle.ScimSource)}, made + ", and " + review + "they have really left, or go on under another id"},
		{[]turn{joins, created, proposed(lifecycle.DoubtfulRecord, event.Offboard, lifecycle.MissingSource)}, made + ", and " + review + "they have left, since HR no longer lists them"},
		{[]turn{joins, created, proposed(lifecycle.DoubtfulRecord, event.Offboard, lifecycle.ScopeSource)}, made + ", and " + review + "they keep it, now that they are outside the scope"},
		{[]turn{joins, created, renamed, refused("rejected")}, made + ", and its update was refused and needs an operator, because Helix does not accept the data"},

		{[]turn{joins, created, gone}, none + "someone deleted ifaber in Helix by hand, and only a newer onboard event makes another"},
		{[]turn{joins, created, does(lifecycle.Record.Vanished, history.Entry{})}, none + "someone deleted ifaber in Helix by hand, and its replacement is under way"},
		{[]turn{joins, created, disowned("")}, none + "theirs was unlinked by sam" + today + ", and only a link or a newer onboard event gives them another"},
		{[]turn{joins, created, disowned("sub:1")}, "Ines Faber has no account under this id: it was handed to their new id sub:1 by sam" + today},
		{[]turn{listed, further}, "Ines Faber has only the further account adm-ines: HR lists them, but outside the scope (the rule for who gets one)"},

		{[]turn{joins, sponsored(31), created}, has + "it is sponsored by kim@corp.example, and it is deleted after their last day, 31 March 2027"},
		{[]turn{sponsored(0), taken}, has + "it is sponsored by kim@corp.example"},
		{[]turn{sponsored(31), taken}, has + "it is sponsored by kim@corp.example, and a review will ask after 31 March 2027 whether it is still needed"},
		{[]turn{sponsored(0), taken, orphaned}, has + "it is sponsored by kim@corp.example, and " + review + "the account is still needed, now that its sponsor has left"},
		{[]turn{sponsored(0), taken, orphaned, rejected}, has + "it is sponsored by kim@corp.example, who has left, and an operator has decided to keep it"},
		{[]turn{joins, sponsored(1), created, func(c *why.Case) { c.Now = c.Now.Add(24 * time.Hour) }},
			still + "the sponsorship by kim@corp.example ended on 1 March 2027, and its deletion is under way"},
		{[]turn{nobodys, taken, dismissed, deleted}, none + "its deletion was ordered by sam" + today + ", and it was deleted" + today},

		{[]turn{joins, created, leaves, fromBackup}, still + left + ", and " + review + "they really leave, which is known only from a backup"},
		{[]turn{joins, created, leaves}, still + left + ", and its deletion is under way"},
		{[]turn{joins, created, leaves, paused}, still + left + ", and its deletion waits because an operator has paused all changes"},
		{[]turn{joins, created, leaves, delayed}, still + left + ", and it is kept until 2 March 2027 at 10:03 CET in case that is a mistake"},
		{[]turn{joins, created, leaves, refused("protected")}, still + left + ", and its deletion was refused and needs an operator, because the account is protected"},
		{[]turn{joins, created, leaves, asked(lifecycle.Review{Kind: lifecycle.RemovalLimit})},
			still + left + ", and " + review + "to delete it, since unusually many accounts were to go within an hour"},
		{[]turn{joins, created, leaves, asked(lifecycle.Review{Kind: lifecycle.RemovalLimit}), rejected}, still + left + ", and its deletion was rejected by sam" + today},
		{[]turn{joins, created, deactivated, delayed},
			still + "the identity provider deactivated them" + today + ", and it is kept until 4 March 2027 at 10:03 CET in case they are reactivated"},
		{[]turn{joins, created, paused, dismissed}, still + "they were dismissed by sam" + today + ", and its deletion is under way"},

		{[]turn{joins, created, leaves, deleted}, none + left + ", and it was deleted" + today},
		{[]turn{joins, created, leaves, deleted, restored}, none + "they are due one, and its creation is under way"},
		{[]turn{joins, created, leaves, deleted, restored, remade},
			has + "it was restored by sam" + today + ", after a wrong deletion, and an operator has decided that they keep it although HR says that they have left"},
		{[]turn{joins, created, leaves, gone}, none + left + ", and someone had deleted it by hand"},
		{[]turn{joins, created, dismissed, deleted, expired}, none + "they were dismissed" + today + ", and it was deleted" + today},
		{[]turn{joins, created, leavesScope, deleted}, none + "they have been outside the scope (the rule for who gets one) since 1 March 2027, and it was deleted" + today},
		{[]turn{joins, created, ordered(account)}, still + "the certification Q1 removes it, as sam decided; that is under way"},
		{[]turn{joins, created, further, paused, ordered(helix.User{ID: "8", PrincipalID: "adm-ines"})},
			has + "the certification Q1 removes their further account adm-ines, as sam decided; that waits because an operator has paused all changes"},
		{[]turn{joins, created, ordered(account), revoked}, none + "the certification Q1 removed ifaber" + today + ", as sam decided"},
		{[]turn{joins, created, ordered(account), revoked, expired, leaves}, none + left + ", and the certification Q1 removed ifaber" + today},
		{[]turn{joins, created, ordered(account), revoked, restored}, none + "they are due one, and its creation is under way"},
		{[]turn{leaves}, none + left + ", and it is not yet known whether an unlinked account is theirs"},
		{[]turn{joins, created, leaves, deleted, does(lifecycle.Record.Erased, history.Entry{})}, "Person E1 has no account: " + left + ", and their details have been erased"},
	} {
		state := why.Case{Record: lifecycle.Record{ID: "E1"}, Now: time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC), Zone: zone}
		for _, turn := range c.turns {
			state.Now = state.Now.Add(time.Minute)
			turn(&state)
		}
		if got := why.Person(state); got != c.want+"." {
			t.Errorf("\n got %s\nwant %s.", got, c.want)
		}
	}
}

func TestEachKindOfReviewHasItsOwnQuestion(t *testing.T) {
	for _, kind := range lifecycle.ReviewKinds() {
		r := lifecycle.Record{Waits: lifecycle.Waits{Step: &lifecycle.Review{Kind: kind, Basis: "any"}}}
		if got := why.Person(why.Case{Record: r}); !strings.Contains(got, "decide whether") {
			t.Errorf("%s: %s", kind, got)
		}
	}
}

func TestAnUnlinkedAccountSaysWhoAnswersForIt(t *testing.T) {
	for want, u := range map[string]helix.User{
		"Nobody answers for the account kiosk: it is linked to no person, so it stays when its holder leaves.":                              {PrincipalID: "kiosk"},
		"The account root is linked to nobody, and is protected: it is named in ProtectedLogins, so helixprov never changes or deletes it.": {PrincipalID: "root"},
		"KEY is an access key and no person's account: helixprov never changes or deletes it.":                                              {PrincipalID: "KEY", Type: helix.API},
	} {
		if got := why.Unlinked(u, protect.Parse("root").Why(u, "self")); got != want {
			t.Errorf("\n got %s\nwant %s", got, want)
		}
	}
}
