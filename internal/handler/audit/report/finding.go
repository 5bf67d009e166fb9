package report

import (
	"slices"

	"github.com/helixprov/helixprov/internal/rule/match"
)

// Kind is a kind of finding, as findings.csv names it.
type Kind string

// The kinds of finding.
const (
	LeaverPresent   Kind = "leaver_present"
	PossibleLeaver  Kind = "possible_leaver"
	Restored        Kind = "restored"
	InGrace         Kind = "in_grace"
	OpenReview      Kind = "open_review"
	MissingFromHR   Kind = "missing_from_hr"
	AccountMissing  Kind = "account_missing"
	Drift           Kind = "drift"
	DuplicateEmail  Kind = "duplicate_email"
	Unmanaged       Kind = "unmanaged"
	UnmatchedUpdate Kind = "unmatched_update"
)

// Finding is one row of findings.csv.
type Finding struct {
	Kind                                   Kind
	PersonID, UserID, Login, Email, Detail string
	Name                                   string // on the page only
}

// about explains a kind of finding to someone who has not read the manual.
type about struct {
	Kind     Kind
	Severity string
	Title    string
	Remedy   string
}

// kinds is in order of severity.
var kinds = []about{
	{LeaverPresent, "critical", "Leavers who still have an account",
		"Have each one removed today. A held removal or a review needs an operator's decision. If the address now belongs to someone else, have HR send that person's onboard."},
	{PossibleLeaver, "high", "Accounts that may be a leaver's",
		"Find out whose each one is: a name alone proves nothing, so it has not been deleted. Then tell an operator. " + match.Advice},
	{Restored, "high", "Restored people whose departure has not been taken back",
		"An operator has called the departure wrong, so it deletes nothing. Have HR or the identity provider correct its record. If they have left after all, have an operator dismiss them."},
	{MissingFromHR, "high", "People whom HR no longer lists",
		"Ask HR whether they have left, and whether the HR credentials may see former employees. If they have left, approve their review or dismiss them."},
	{OpenReview, "high", "Steps that wait for a review",
		"HR's data is in doubt, and nothing has been changed. Have an operator run 'helixprov review list' and decide, or have HR correct the record."},
	{Unmanaged, "high", "Accounts that HR does not know of",
		"Find each owner. Have HR send an event for those who work here, give contractors and kiosks a sponsor with 'helixprov sponsor', add service accounts to ProtectedLogins, and have an operator dismiss the rest."},
	{InGrace, "medium", "Deactivated users who still have an account",
		"Nothing, if the wait is accepted: each account is deleted when ScimGraceHours have passed. To remove one now, have an operator run 'helixprov dismiss'."},
	{DuplicateEmail, "medium", "Accounts that share an address",
		"Keep one account for each person. Delete the others in Helix, or give them their own address."},
	{AccountMissing, "medium", "People without their account",
		"See the dead-letter queue for the reason. If the account was deleted by hand, have HR send a new onboard, or an offboard if they have left."},
	{Drift, "low", "Details that differ from their source's",
		"Correct the detail in Helix, or have HR send the person's onboard again, which restores HR's values."},
	{UnmatchedUpdate, "low", "Changes for people with no account",
		"Nothing, if they need no account. Otherwise have HR send an onboard."},
}

// Rank orders kinds by severity, the gravest first.
func (k Kind) Rank() int { return slices.IndexFunc(kinds, func(a about) bool { return a.Kind == k }) }

// Kinds lists the kinds, the gravest first.
func Kinds() (all []Kind) {
	for _, a := range kinds {
		all = append(all, a.Kind)
	}
	return all
}

// Title heads the findings of a kind.
func (k Kind) Title() string { return k.about().Title }

// Severity is critical, high, medium or low.
func (k Kind) Severity() string { return k.about().Severity }

func (k Kind) about() about {
	if i := k.Rank(); i >= 0 {
		return kinds[i]
	}
	return about{Title: string(k), Severity: "low"} // a later version wrote it
}
