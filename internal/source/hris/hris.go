// Package hris reads the records of HR systems. Each vendor registers a
// [Vendor], and a [Client] does the signing in, pacing and retrying for all.
package hris

import (
	"context"
	"maps"
	"slices"
	"time"
	_ "time/tzdata" // Lambda's runtime has no zone database

	"golang.org/x/oauth2"
	"golang.org/x/time/rate"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
)

// Vendor is how to read one HR system.
type Vendor struct {
	// Fields are the attributes that its records have. If nil, the customer chooses them.
	Fields []string

	// Zone is where its day turns. If nil, the tenant chooses.
	Zone *time.Location

	// perSecond is for one instance of intake, of which two can run.
	perSecond rate.Limit

	// timeout is for one call, and throttled the pause after a 429 that names none. Both may be zero.
	timeout, throttled time.Duration

	// refusals say what a status other than 401 and 429 means.
	refusals map[int]error

	isID  func(string) bool
	base  func(address string) (string, error) // of its calls, from HRUrl
	login func(ctx context.Context, c *Client, secret []byte) (*oauth2.Token, error)

	cautions func(address string) []string // may be nil

	person func(ctx context.Context, c *Client, id string) (employee.Record, error) // nil if it cannot
	all    func(ctx context.Context, c *Client) (Listing, error)

	inParts bool
}

var pacific, _ = time.LoadLocation("America/Los_Angeles") // which is embedded

// ReadsOne reports whether one person can be read without reading everyone.
func (v Vendor) ReadsOne() bool { return v.person != nil }

// ReadsInParts reports whether a read of everyone can stop after a [Part], and go on elsewhere.
func (v Vendor) ReadsInParts() bool { return v.inParts }

// Cautions says what in HRUrl may hide a leaver.
func (v Vendor) Cautions(address string) []string {
	if v.cautions == nil {
		return nil
	}
	return v.cautions(address)
}

// Listing is a read of everyone.
type Listing struct {
	// A vendor gives its people as one of these. [Listing.People] has them either way.
	Records []employee.Record
	Packed  employee.Records

	// SeesLeavers says that the records have the field that would show one.
	SeesLeavers bool

	// Shortfall says what the records lack, if they can be applied all the same.
	Shortfall error
}

// People returns everyone.
func (l Listing) People() employee.Records {
	if l.Packed != nil {
		return l.Packed
	}
	return packed.Of(l.Records)
}

var vendors = map[string]Vendor{}

// Lookup returns the vendor that the HRSystem parameter names.
func Lookup(name string) (Vendor, bool) {
	v, ok := vendors[name]
	return v, ok
}

// Names lists the vendors.
func Names() []string { return slices.Sorted(maps.Keys(vendors)) }
