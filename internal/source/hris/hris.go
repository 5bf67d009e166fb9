// Package hris talks to HR systems: it checks their webhooks and reads their
// records. Each vendor is one file, which registers a [Vendor].
package hris

import (
	"context"
	"crypto/hmac"
	"errors"
	"hash"
	"maps"
	"net/http"
	"slices"
	"time"

	"golang.org/x/time/rate"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// Vendor is how to work with one HR system.
type Vendor struct {
	// Signature is the header that carries a webhook's signature.
	Signature string

	// Verify reports whether a webhook was signed with key.
	Verify func(key string, header http.Header, body []byte, now time.Time) bool

	// IsPing, if set, recognises a registration check, which needs no signature.
	IsPing func(body []byte) bool

	// Notices returns whom a webhook is about. That may be nobody.
	Notices func(body []byte, now time.Time) ([]Notice, error)

	// Fields are the attributes that its records have.
	Fields []string

	// perSecond is for one instance of intake, of which two can run.
	perSecond rate.Limit

	login  func(secret []byte) (user, password string, err error)
	person func(ctx context.Context, c *Client, id string) (employee.Record, error)
	all    func(ctx context.Context, c *Client) (Listing, error)
}

// Listing is a read of everyone.
type Listing struct {
	Records []employee.Record

	// SeesEnds says that the credentials may see termination dates.
	SeesEnds bool

	// Shortfall says what the records lack, if they can be applied all the same.
	Shortfall error
}

// Notice is what a webhook says of one person.
type Notice struct {
	PersonID string

	// RevokedAt is set if HR asks for the person's access to end at once.
	RevokedAt time.Time
}

var vendors = map[string]Vendor{}

// Lookup returns the vendor that the HRSystem parameter names.
func Lookup(name string) (Vendor, bool) {
	v, ok := vendors[name]
	return v, ok
}

// Names lists the vendors.
func Names() []string { return slices.Sorted(maps.Keys(vendors)) }

// signedWith compares a decoded signature with the HMAC of parts, in constant time.
func signedWith(algorithm func() hash.Hash, key string, signature []byte, parts ...[]byte) bool {
	mac := hmac.New(algorithm, []byte(key))
	for _, part := range parts {
		mac.Write(part)
	}
	return key != "" && hmac.Equal(mac.Sum(nil), signature)
}

var errBadID = errors.New("an employee id is not a positive whole number")

// notice checks an id before it becomes part of a path. To BambooHR, 0 means
// the owner of the key.
func notice(id string) (Notice, error) {
	if !validID(id) {
		return Notice{}, errBadID
	}
	return Notice{PersonID: id}, nil
}
