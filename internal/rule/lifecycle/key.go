package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/names"
)

// Key finds a record whose id is not known, and whose account Helix cannot lead to. The
// ledger has one person for a key, the last who was saved with it, so a reader checks them.
type Key string

func keyOf(kind string, texts ...string) Key { return Key(kind + "#" + digest(texts...)) }

func dismissedKey(address string) Key { return keyOf("dismissed", strings.ToLower(address)) }
func startsKey(address string) Key    { return keyOf("starts", strings.ToLower(address)) }
func wantsKey(holderID string) Key    { return keyOf("wants", holderID) }

// The keys of an id's number, and of a number that an identity provider gives for a user.
const (
	ownNumber   = "number"
	aliasNumber = "alias"
)

// numberKey has the first name in it, since two sources count from 1 alike.
func (r Record) numberKey(kind, number string) Key {
	return keyOf(kind, number, names.Name{Full: r.FirstName.At(endOfTime).Value}.Key())
}

var endOfTime = time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC)

// Keys returns those by which the record is to be found. Most have none.
func (r Record) Keys() (keys []Key) {
	// Neither the dismissed nor the barred may get an account under another id unasked.
	shutOut, account := (r.WasDismissed() && r.Leaving() || r.Barred() != nil) && !r.Impersonal(), r.Ordinary()
	holds := account != nil || r.Creating()
	if number := r.Number(); number != r.ID && (holds || shutOut || r.Leaving() && r.Removed != nil) {
		keys = append(keys, r.numberKey(ownNumber, number))
	}
	for _, alias := range r.Aliases {
		if k := r.numberKey(aliasNumber, Unpadded(alias)); (holds || r.Barred() != nil) && !slices.Contains(keys, k) {
			keys = append(keys, k)
		}
	}
	if shutOut {
		for _, address := range r.Addresses(endOfTime) {
			keys = append(keys, dismissedKey(address))
		}
	}
	if v := r.Waits.Step; v != nil && v.From != nil {
		keys = append(keys, wantsKey(v.From.PersonID))
	}
	if d := r.double(); d.Of != "" {
		keys = append(keys, d.Key())
	}
	if s := r.Start; account == nil && s != nil && s.Effective.After(s.Cause.OccurredAt) && (r.Removed == nil || s.Cause.OccurredAt.After(r.Removed.Leave)) {
		keys = append(keys, startsKey(r.Email.At(endOfTime).Value))
	}
	return keys
}

// Leads are where to look for the same person under another id.
type Leads struct {
	IDs  []string
	Keys []Key
}

// Back returns where someone without an account may have been known before.
func (r Record) Back(now time.Time) (l Leads) {
	l = Leads{IDs: slices.Concat(r.Twins, []string{r.UnpaddedID(), r.RestoredWith()})}
	if r.UserName == "" {
		l.Keys = []Key{r.numberKey(ownNumber, r.Number()), r.numberKey(aliasNumber, r.Number())}
	}
	for _, alias := range r.Aliases {
		l.IDs, l.Keys = append(l.IDs, alias, Unpadded(alias)), append(l.Keys, r.numberKey(ownNumber, Unpadded(alias)), r.numberKey(aliasNumber, Unpadded(alias)))
	}
	if address := r.Email.At(now).Value; address != "" {
		l.Keys = append(l.Keys, dismissedKey(address))
	}
	return l
}

// Ahead returns where someone who leaves may be about to go on.
func (r Record) Ahead(now time.Time) Leads {
	l := Leads{Keys: []Key{wantsKey(r.ID)}}
	for _, address := range r.Addresses(now) {
		l.Keys = append(l.Keys, startsKey(address))
	}
	return l
}

// Addresses returns HR's and that of the person's present or last account, in lower case.
func (r Record) Addresses(now time.Time) []string {
	account := r.LastAccount()
	if ordinary := r.Ordinary(); ordinary != nil {
		account = ordinary.User
	}
	both := []string{strings.ToLower(r.Email.At(now).Value), strings.ToLower(account.Email)}
	return slices.DeleteFunc(slices.Compact(both), func(address string) bool { return address == "" })
}

// Number is the id as another system may have it: without the name of its source, and without leading zeros.
func (r Record) Number() string { return Unpadded(r.localID()) }

// UnpaddedID is the id as it comes from a roster that has lost its leading zeros.
func (r Record) UnpaddedID() string { return r.prefix() + r.Number() }

func (r Record) localID() string {
	if _, local, named := strings.Cut(r.ID, ":"); named && r.source() == IntakePrefix+Roster {
		return local
	}
	return r.ID
}

// Respelt returns the id that the person goes by now, if it is this one but for leading zeros.
func (r Record) Respelt() string {
	to := r.MovedTo()
	if local, sameSource := strings.CutPrefix(to, r.prefix()); to == "" || !sameSource || Unpadded(local) != r.Number() {
		return ""
	}
	return to
}

// prefix is the name of a roster's source and a colon, or empty.
func (r Record) prefix() string { return strings.TrimSuffix(r.ID, r.localID()) }

// Unpadded is an id as a spreadsheet saves it.
func Unpadded(id string) string {
	if !strings.HasPrefix(id, "0") || strings.Trim(id, "0123456789") != "" {
		return id
	}
	return cmp.Or(strings.TrimLeft(id, "0"), "0")
}

// Origin is the same for two people whose ids come from one place. It is empty if nobody has named the id.
func (r Record) Origin() string { return r.source() + r.prefix() }

// source is the stack's own that has told of the person, or else "events".
func (f Facts) source() string {
	if f.UserName != "" {
		return ScimSource
	}
	var causes []Cause
	if f.Start != nil {
		causes = append(causes, f.Start.Cause)
	}
	for _, v := range slices.Backward(f.Email) {
		causes = append(causes, v.Cause)
	}
	if f.End != nil {
		causes = append(causes, f.End.Cause)
	}
	for _, c := range causes {
		if c.fromHRSystem() || c.Source == IntakePrefix+Roster || c.Source == SponsorSource {
			return c.Source
		}
	}
	if f.Unmentioned() {
		return ""
	}
	return "events"
}
