package lifecycle

import (
	"cmp"
	"time"

	"github.com/helixprov/helixprov/internal/rule/names"
)

// Double says that an id is no person of its own, but a second one of someone whose account it has not
// been given. It outlasts the handover review that showed this, and ends when the id gets an account.
type Double struct {
	Of string `json:"of"`

	// Misspelt says that the ids differ only in leading zeros. If not, an operator has taken
	// the newcomer for someone who had left, and the leave came along.
	Misspelt bool `json:"misspelt,omitempty"`

	// Name is a hash of the first name that the id had then. With another, it has gone to someone else.
	Name string `json:"name"`
}

func (Double) sign() {}

// asDoubleOf returns r as a second id of the person with the given one.
func (r Record) asDoubleOf(id string, misspelt bool) Record {
	return r.Noticing(Double{id, misspelt, r.nameHash()})
}

func (r Record) nameHash() string {
	return digest(names.Name{Full: r.FirstName.At(endOfTime).Value}.Key())
}

// double returns that sign while it holds, or else the zero Double.
func (r Record) double() Double {
	if d, is := find[Double](r.Signs); is && !r.hasAccounts() && d.Name == r.nameHash() {
		return d
	}
	return Double{}
}

// Misspells returns the id that this one is but for leading zeros, unless it has taken that one's place.
func (r Record) Misspells() string {
	if d := r.double(); d.Misspelt {
		return d.Of
	}
	return ""
}

// SharesLeaveOf returns the id of the leaver whom this newcomer was taken for, while that leave stands.
func (r Record) SharesLeaveOf() string {
	if d := r.double(); !d.Misspelt && r.Leaving() {
		return d.Of
	}
	return ""
}

// RestoredWith returns that id once the leave has been undone, and until its account is handed over.
func (r Record) RestoredWith() string {
	if d := r.double(); !d.Misspelt && r.Undone() != nil {
		return d.Of
	}
	return ""
}

// KnownAs returns the other id under which the person and their accounts are to be found, if any.
func (r Record) KnownAs() string { return cmp.Or(r.MovedTo(), r.Misspells(), r.SharesLeaveOf()) }

// UnappliedLeave reports whether a misspelt id has left, and the account that its review names is not deleted for that.
func (r Record) UnappliedLeave(now time.Time) bool {
	v := r.StepReview()
	return r.Misspells() != "" && r.Want(now) == Absent && v != nil && v.Account != nil
}

// Key finds the record that has such a sign, whatever its Name.
func (d Double) Key() Key {
	return keyOf(map[bool]string{true: "misspells", false: "shares"}[d.Misspelt], d.Of)
}

// withDoubleOf returns r with what v, a new question, shows of whom the id stands for.
func (r Record) withDoubleOf(v Review) Record {
	if v.BulkID == RespeltIDs {
		return r.asDoubleOf(v.From.PersonID, true)
	}
	if v.From == nil || v.From.PersonID != r.RestoredWith() {
		r.Signs = dropAll[Double](r.Signs)
	}
	return r
}
