package scim

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// The limits on a user.
const (
	MaxBytes = 256 << 10 // of a request's body, and of a user

	maxUserName = 1024 // characters, as for any text of an event
	maxElements = 1000 // of one attribute
	maxEmails   = 40   // each has a key, and a transaction has at most 100 items
)

// User is one resource. A copy is independent of its original.
type User struct {
	// values has one element for an attribute that is not multi-valued.
	values map[*attribute][]element
}

// element has the text of each part of a value. A simple attribute is its own only part.
type element map[*attribute]string

func (u User) clone() User {
	c := User{values: make(map[*attribute][]element, len(u.values))}
	for a, elements := range u.values {
		for _, e := range elements {
			c.values[a] = append(c.values[a], maps.Clone(e))
		}
	}
	return c
}

// put gives an attribute its elements, without the empty ones.
func (u User) put(a *attribute, elements ...element) {
	if u.values[a] = slices.DeleteFunc(elements, func(e element) bool { return len(e) == 0 }); len(u.values[a]) == 0 {
		delete(u.values, a)
	}
}

func (u User) text(a, part *attribute) string {
	if len(u.values[a]) == 0 {
		return ""
	}
	return u.values[a][0][part]
}

// UserName is the login.
func (u User) UserName() string { return u.text(userName, userName) }

// Active returns whether the user is active, or fallback if the client has removed that attribute.
func (u User) Active(fallback bool) bool {
	if value := u.text(active, active); value != "" {
		return value == "true"
	}
	return fallback
}

// Deactivated returns u with nothing changed but that it is not active.
func (u User) Deactivated() User {
	u = u.clone()
	u.put(active, element{active: strconv.FormatBool(false)})
	return u
}

// Meta is what the server says of a user.
type Meta struct {
	ID, Location      string
	Created, Modified time.Time
}

// With returns u as a client sees it.
func (u User) With(m Meta) User {
	const layout = "2006-01-02T15:04:05.000000Z"
	u.values = maps.Clone(u.values)
	u.put(id, element{id: m.ID})
	u.put(meta, element{
		meta.part("resourceType"): "User", meta.part("location"): m.Location,
		meta.part("created"): m.Created.UTC().Format(layout), meta.part("lastModified"): m.Modified.UTC().Format(layout),
	})
	return u
}

// Stored returns the JSON that [Load] reads.
func (u User) Stored() json.RawMessage { return u.JSON(Selection{}) }

// Load reads a stored user.
func Load(data json.RawMessage) (User, error) {
	u := User{values: map[*attribute][]element{}}
	return u, u.assign(replace, "", data)
}

// check applies the rules that a user must meet to be stored.
func (u User) check() error {
	switch login := u.UserName(); {
	case login == "":
		return Invalid(InvalidValue, "userName is required")
	case utf8.RuneCountInString(login) > maxUserName || strings.ContainsFunc(login, unicode.IsControl):
		return Invalid(InvalidValue, "userName must have at most %d characters, and no control character", maxUserName)
	case len(u.values[emails]) > maxEmails:
		return Invalid(InvalidValue, "a user can have at most %d emails", maxEmails)
	case len(u.Stored()) > MaxBytes:
		return Invalid(InvalidValue, "a user can have at most %d bytes", MaxBytes)
	}
	return nil
}

// fold gives one text for all that differ only in letter case, or in how accents are encoded.
func fold(s string) string { return norm.NFC.String(strings.ToLower(strings.ToUpper(s))) }

// comparable returns the form in which a's values are compared.
func (a *attribute) comparable(value string) string {
	if a.CaseExact {
		return value
	}
	if a == userName { // which is stored trimmed
		value = strings.TrimSpace(value)
	}
	return fold(value)
}

// Key is a value by which users can be found without reading others.
type Key struct {
	Kind  KeyKind
	Value string // in the form in which it is compared
}

// KeyKind is the attribute that a [Key] is a value of.
type KeyKind string

// The kinds of key. Hashes of them are stored in the ledger.
const (
	ByID         KeyKind = "id"
	ByUserName   KeyKind = "userName"
	ByExternalID KeyKind = "externalId"
	ByEmail      KeyKind = "email"
)

var keyKinds = map[*attribute]KeyKind{id: ByID, userName: ByUserName, externalID: ByExternalID, emails.main(): ByEmail}

func (k Key) String() string { return string(k.Kind) + "#" + k.Value }

// NameKey is the same for two users who may not both exist.
func (u User) NameKey() Key { return Key{ByUserName, userName.comparable(u.UserName())} }

// ExternalKey is the same for users with one externalId. Its Value is empty if there is none.
func (u User) ExternalKey() Key {
	return Key{ByExternalID, externalID.comparable(u.text(externalID, externalID))}
}

// SharedKeys are those that other users may have too.
func (u User) SharedKeys() (keys []string) {
	for _, a := range []*attribute{externalID, emails} {
		for _, e := range u.values[a] {
			if part := a.main(); e[part] != "" {
				keys = append(keys, Key{keyKinds[part], part.comparable(e[part])}.String())
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(keys)))
}
