package why

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

// asks says what an open review is about.
func (c Case) asks(v lifecycle.Review) string {
	if v.IsNotice() {
		return cmp.Or(skipped(v.Doubt), "their record is incomplete, and must be corrected where it comes from")
	}
	return "a review has to decide " + question(v, "it")
}

// Question says in a sentence what an open review asks, to follow the person's name.
func Question(v lifecycle.Review) string {
	if v.IsNotice() {
		return "Take note that " + Case{}.asks(v) + "."
	}
	return "Decide " + question(v, "their account") + "."
}

// question calls the person's account it.
func question(v lifecycle.Review, it string) string {
	switch v.Kind {
	case lifecycle.WeakMatch, lifecycle.PossibleDuplicate:
		if v.Account == nil {
			return "whether an existing account is theirs"
		}
		return fmt.Sprintf("whether the existing account %s is theirs", v.Account.PrincipalID)
	case lifecycle.IdentityChange:
		return "whether the latest details are about the same person"
	case lifecycle.Bulk:
		return "whether HR's data is right, since it affects many people at once"
	case lifecycle.DoubtfulRecord:
		switch v.Cause.Source {
		case lifecycle.ScopeSource:
			return "whether they keep " + it + ", now that they are outside the scope"
		case lifecycle.MissingSource:
			return "whether they have left, since HR no longer lists them"
		case lifecycle.ScimSource:
			return "whether they have really left, or go on under another id"
		}
		if !v.Cause.FromIntake() {
			return "whether they have really left"
		}
		return "whether they have really left, which HR's record leaves in doubt"
	case lifecycle.RemovalLimit:
		return "whether to delete " + it + ", since unusually many accounts were to go within an hour"
	case lifecycle.Unsponsored:
		if len(v.Events) > 0 {
			return "whether the account is still needed, now that its sponsor has left"
		}
		return "whether the account is still needed"
	case lifecycle.BackedUp:
		return "whether they really leave, which is known only from a backup"
	case lifecycle.Handover:
		if v.From == nil {
			return "whether they are known under another id"
		}
		question := fmt.Sprintf("whether they are the person with the id %.100s", v.From.PersonID)
		switch {
		case v.Account != nil:
			return question + ", who has the account " + v.Account.PrincipalID
		case v.From.Barred != nil:
			return question + ", whose account a certification removed"
		case v.From.Dismissed:
			return question + ", who was dismissed"
		}
		return question + ", who has left"
	}
	return "what happens next"
}

// skipped makes a clause of a notice's first sentence, and is empty if there is none.
func skipped(doubt string) string {
	for _, prefix := range []string{"The person gets no account. ", "HR's record was skipped: ", "HR's record cannot be used: "} {
		doubt = strings.TrimPrefix(doubt, prefix)
	}
	first, _, _ := strings.Cut(doubt+" ", ". ")
	if lacks, ok := strings.CutPrefix(first, "the person waits for "); ok {
		return "HR's record lacks " + lacks
	}
	if first = strings.TrimSpace(first); first != "" {
		return fmt.Sprintf("their record was passed over (%.200s)", first)
	}
	return ""
}

// refusal says why the last event was refused, and is empty if another step is due by now.
func (c Case) refusal() string {
	if len(c.History) == 0 {
		return ""
	}
	e, step := c.History[len(c.History)-1], c.Plan(c.Now)
	if e.Action != history.Refused || e.Event.Revokes() || step.Cause.OccurredAt.After(e.At) {
		return ""
	}
	return Refused(e)
}

// Refused says why an entry's event was refused, to follow "because".
func Refused(e history.Entry) string {
	if e.Event.Revokes() && refusal.Reason(e.Reason) == refusal.Conflict {
		return "the account may have changed hands since it was certified"
	}
	return cmp.Or(refusals[refusal.Reason(e.Reason)], "of an error")
}

var refusals = map[refusal.Reason]string{
	refusal.InvalidEvent:     "HR's data cannot be used",
	refusal.Rejected:         "Helix does not accept the data",
	refusal.Forbidden:        "helixprov lacks the permission in Helix",
	refusal.Conflict:         "another account has their login or address",
	refusal.Ambiguous:        "several accounts could be theirs",
	refusal.Unmatched:        "there is no address or login to find an account by",
	refusal.Protected:        "the account is protected",
	refusal.AccountMissing:   "someone deleted the account in Helix by hand",
	refusal.RetriesExhausted: "every attempt failed",
}
