package lifecycle

import (
	"reflect"
	"slices"
	"time"
)

// Signs are what workers have seen and could not see again, at most one of each
// type. A new kind of observation is a new type of Sign, and a key in [Stored].
type Signs []Sign

// Sign is one of the types below, or a [Double].
type Sign interface{ sign() }

// Searched is the [Record.Fingerprint] of the last search that found no account.
type Searched string

// Stopped says that the account's creation was refused or met a review.
type Stopped struct{}

// Crossing is another account's address or login, which an offboard gave. It keeps a
// doubt whose cause goes when the true leaver's account is deleted.
type Crossing struct {
	Value string `json:"value"`
	Doubt string `json:"doubt"`
}

// Clash is a login that Helix calls taken, and does not list yet.
type Clash struct {
	Login string    `json:"login"`
	Since time.Time `json:"since"`

	// Lasting says that it is the person's former login, and was given up on.
	Lasting bool `json:"lasting,omitempty"`
}

func (Searched) sign() {}
func (Stopped) sign()  {}
func (Crossing) sign() {}
func (Clash) sign()    {}

// Noticing returns r with a sign, in the place of any other of its type.
func (r Record) Noticing(s Sign) Record {
	r.Signs = append(slices.DeleteFunc(slices.Clone(r.Signs), func(old Sign) bool { return reflect.TypeOf(old) == reflect.TypeOf(s) }), s)
	return r
}

// Stopped reports whether there is that sign.
func (ss Signs) Stopped() bool { return slices.Contains(ss, Sign(Stopped{})) }

// Crossed returns that sign, or nil.
func (ss Signs) Crossed() *Crossing { return pointTo(find[Crossing](ss)) }

// Clash returns that sign, or nil.
func (ss Signs) Clash() *Clash { return pointTo(find[Clash](ss)) }

// WithoutClash returns r after the login's holder was seen, or given up on.
func (r Record) WithoutClash() Record {
	r.Signs = dropAll[Clash](r.Signs)
	return r
}
