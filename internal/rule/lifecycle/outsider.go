package lifecycle

import (
	"strings"
	"time"
)

// The stack makes ids of its own for accounts that HR has nobody for. They have no
// address in them, since ids are logged, and outlast [Record.Erased].
const (
	sponsoredPrefix = "sponsored:"
	unlinkedPrefix  = "unlinked:"
)

// SponsoredID is the id of whoever is sponsored with an address.
func SponsoredID(address string) string {
	return sponsoredPrefix + digest(strings.ToLower(address))[:12]
}

// SponsoredAccountID is the id under which an existing account is sponsored.
func SponsoredAccountID(userID string) string { return sponsoredPrefix + userID }

// UnlinkedID is the id under which an account that was nobody's is dismissed.
func UnlinkedID(userID string) string { return unlinkedPrefix + userID }

// IsSponsored reports whether an id is that of a sponsorship, be it over.
func IsSponsored(id string) bool { return strings.HasPrefix(id, sponsoredPrefix) }

// IsUnlinked reports whether an id is an [UnlinkedID].
func IsUnlinked(id string) bool { return strings.HasPrefix(id, unlinkedPrefix) }

// IsEmployee reports whether an id is HR's or an identity provider's, so that its end is an employment's.
func IsEmployee(id string) bool { return !IsSponsored(id) && !IsUnlinked(id) }

// Impersonal reports whether r is about an account, and about no person. Its name
// and its address then say nothing of who has left.
func (r Record) Impersonal() bool { return !IsEmployee(r.ID) && r.Start == nil }

// Unanswered says why nobody answers for r's accounts although they are linked, or is empty.
func (r Record) Unanswered(now time.Time) string {
	switch absent := r.Want(now) == Absent; {
	case IsUnlinked(r.ID):
		return "its deletion was ordered, and has not happened"
	case absent && r.Taken() && r.Rejected():
		return "its sponsorship has ended, and an operator kept it"
	case !absent && r.keptWithoutSponsor():
		return "its sponsor has left, and an operator kept it"
	}
	return ""
}
