package certify

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Result is what came of an account.
type Result string

// The results. Only a removal can be Removed, Protected or Failed.
const (
	Kept         Result = "kept"
	Silence      Result = "unanswered" // and so it was kept
	Removed      Result = "removed"
	Gone         Result = "gone" // without this certification
	ChangedHands Result = "changed_hands"
	Protected    Result = "protected"
	Failed       Result = "failed"
)

// Results lists them all.
func Results() []Result {
	return []Result{Kept, Removed, Silence, Gone, ChangedHands, Protected, Failed}
}

// Outcome is final.
type Outcome struct {
	Result    Result    `json:"result"`
	RemovedAt time.Time `json:"removed_at,omitzero"`
	Detail    string    `json:"detail,omitempty"`
}

// Reading is an account as it is at closing.
type Reading struct {
	User      *helix.User // nil if Helix has it no more
	PersonID  string      // whom it is linked to
	Protected string
}

// Reread returns the outcome of an account as it is, if nothing is done to it.
func (i Item) Reread(now Reading) Outcome {
	if lifecycle.IsUnlinked(now.PersonID) {
		now.PersonID = ""
	}
	switch {
	case now.User == nil:
		return Outcome{Result: Gone, Detail: "it had been deleted by the time of closing"}
	case i.Erased:
		return Outcome{Result: ChangedHands, Detail: "its holder was forgotten, and it is still there"}
	case now.PersonID != i.PersonID && now.PersonID == "":
		return Outcome{Result: ChangedHands, Detail: "it has been unlinked from its holder since the start"}
	case now.PersonID != i.PersonID:
		return Outcome{Result: ChangedHands, Detail: "it has been linked to person " + now.PersonID + " since the start"}
	case lifecycle.ChangedHands(i.User, *now.User):
		return Outcome{Result: ChangedHands, Detail: fmt.Sprintf("it now has the name %q and the address %q", cmp.Or(lifecycle.JoinNames(*now.User), now.User.FullName), now.User.Email)}
	case i.Decision.Word == "":
		return Outcome{Result: Silence}
	case i.Decision.Word == Remove && now.Protected != "":
		return Outcome{Result: Protected, Detail: "it is never deleted, because " + now.Protected + "; remove it by hand in Helix"}
	}
	return Outcome{Result: Kept}
}

// RecordID is that of the record through which the account is removed.
func (i Item) RecordID() string { return cmp.Or(i.PersonID, lifecycle.UnlinkedID(i.User.ID)) }

// confirmationLag is how long Helix may go on showing a user whom it has deleted.
const confirmationLag = 15 * time.Minute

// Removal is what is known of a removal that no worker has before it.
type Removal struct {
	Reading
	History []history.Entry // of the item's record, oldest first
	Now     time.Time
}

// Judge says what has come of a removal in c. If there is no outcome yet, it must be ordered or else waited for.
func (i Item) Judge(c Certification, f Removal) (o Outcome, order bool) {
	var ordered, deleted, refused, restored *history.Entry
	for _, e := range f.History {
		ours := e.Event.Revokes() && e.Event.ID == c.Name && e.User().ID == i.User.ID && !e.Event.OccurredAt.Before(c.StartedAt)
		switch {
		case ours && e.Action == history.Revoked:
			ordered = &e
		case ours && e.Action == history.Deleted:
			deleted = &e
		case ours && e.Action == history.Refused:
			refused = &e
		case ordered != nil && e.Action == history.Restored:
			restored = &e
		}
	}
	switch o = i.Reread(f.Reading); {
	case deleted != nil && f.User == nil:
		o = Outcome{Result: Removed, RemovedAt: deleted.At.UTC(), Detail: deleted.Detail}
		if restored != nil {
			o.Detail = strings.TrimPrefix(o.Detail+"; "+restored.By+" has restored it since", "; ")
		}
	case deleted != nil && f.Now.Sub(deleted.At) < confirmationLag:
		return Outcome{}, false
	case deleted != nil:
		o = Outcome{Result: Failed, Detail: "Helix took the deletion, and still has the account; remove it by hand"}
	case o.Result != Kept:
	case ordered == nil:
		return Outcome{}, true
	case refused != nil:
		o = Outcome{Result: Failed, Detail: refused.Reason + ": " + refused.Detail}
	case restored != nil:
		o = Outcome{Result: Failed, Detail: restored.By + " called the removal off: " + restored.Note}
	default:
		o = Outcome{Result: Failed, Detail: "the order was lost before a worker carried it out, as when the ledger is restored"}
	}
	return o, false
}
