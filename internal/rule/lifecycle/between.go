package lifecycle

// BetweenID is the id of the leave of someone who is to be rehired, and whom the ledger met only after
// they had left. Intake cannot see whether they still have an account, so a worker looks, and asks.
const BetweenID = "between-employments"

// IsBetween reports whether the leave on record is such a one.
func (f Facts) IsBetween() bool {
	return f.End != nil && f.End.Cause.ID == BetweenID && f.End.Cause.FromIntake()
}

// Comeback says, as a sentence, why such a leave deletes nothing by itself. For any other it is empty.
func (f Facts) Comeback() string {
	if !f.IsBetween() {
		return ""
	}
	return "One employment has ended, and the next is yet to start. Until then they need no account, but a deletion loses its roles."
}
