package hris

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/source/roster"
)

var (
	// ErrNotFound means that the HR system has no such person.
	ErrNotFound = errors.New("no such person")

	// ErrHidden means that the credentials may not see this person.
	ErrHidden = errors.New("not permitted")

	// ErrPartial means that a read of everyone is not to be trusted, and that another would be the same.
	ErrPartial = errors.New("the read is partial")

	// ErrThrottled means that the HR system needs a [Pause].
	ErrThrottled = errors.New("the HR system needs a pause")

	errNobody = fmt.Errorf("%w: it lists nobody", ErrPartial)

	// ErrCredentials means that the HR secret cannot be read or does not work.
	ErrCredentials = errors.New("the HR credentials do not work")
)

// Client reads one HR system, no faster than its vendor allows.
type Client struct {
	Vendor
	url     string
	secret  Secret
	http    *http.Client
	limiter *rate.Limiter
	now     func() time.Time
	zone    *time.Location
	report  roster.Options
	scope   []string
	signIn  signIn

	onUnstored func(context.Context, error)

	// What SuccessFactors needs to be kept between reads.
	schema    sapSchema
	snapshots sapSnapshots

	mu        sync.Mutex
	notBefore time.Time // set by a refusal
	heldBy    int       // its status
}

// Secret is where a client gets its credentials.
type Secret interface {
	// Value returns the secret's JSON, which may be from a cache.
	Value(ctx context.Context) (string, error)

	// Forget says that the last value did not work.
	Forget()

	// Replace sets one key of the last value, unless that key is no longer old.
	Replace(ctx context.Context, key, old, value string) error
}

// Config describes a [Client]. All but Report, ScopeFields and Transport are required.
type Config struct {
	Vendor Vendor
	URL    string // of the system's API, or of its report
	Secret Secret
	Now    func() time.Time
	Zone   *time.Location // in which it is today

	// OnUnstored is told that a new refresh token could not be stored. The read goes on.
	OnUnstored func(context.Context, error)

	// Report is how to read a system whose columns the customer chooses.
	Report roster.Options

	// ScopeFields are those that the scope uses, which a read must not go on without.
	ScopeFields []string

	// Transport carries the calls. If nil, it is [http.DefaultTransport].
	Transport http.RoundTripper
}

const burst = 20

// NewClient returns a client. It fails only for an unusable URL.
func NewClient(cfg Config) (*Client, error) {
	if !usableURL(cfg.URL) {
		return nil, errors.New("must be the HR system's https address")
	}
	base, err := cfg.Vendor.base(cfg.URL)
	if err != nil {
		return nil, err
	}
	return &Client{
		Vendor: cfg.Vendor, url: base, now: cfg.Now, zone: cfg.Zone, report: cfg.Report, scope: cfg.ScopeFields,
		secret: cfg.Secret, onUnstored: cfg.OnUnstored, limiter: rate.NewLimiter(cfg.Vendor.perSecond, burst),
		http: &http.Client{
			Transport: cfg.Transport, Timeout: cmp.Or(cfg.Vendor.timeout, 2*time.Minute),
			// A redirect would carry the credentials to an address nobody configured.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}, nil
}

var usableURL = regexp.MustCompile(`^(https://[^\s/?#@]+|http://(127\.0\.0\.1|localhost|\[::1\])(:\d+)?)(/[^\s#]*)?$`).MatchString

// without is the base of an API, whose address may have been given with these endings, the last one first.
func without(endings ...string) func(string) (string, error) {
	return func(address string) (string, error) {
		if strings.Contains(address, "?") {
			return "", errors.New("can have a query only for Workday")
		}
		address = strings.TrimRight(address, "/")
		for _, ending := range endings {
			address = strings.TrimSuffix(address, ending)
		}
		return address, nil
	}
}

// Person reads one person, if the vendor [Vendor.ReadsOne].
func (c *Client) Person(ctx context.Context, id string) (employee.Record, error) {
	if !c.isID(id) {
		return employee.Record{}, ErrNotFound
	}
	r, err := c.person(ctx, c, id)
	if err == nil && r.ID != id {
		err = fmt.Errorf("the reply is about person %.40q", r.ID)
	}
	if err != nil {
		return employee.Record{}, fmt.Errorf("read person %s from the HR system: %w", id, err)
	}
	return r, nil
}

// All reads everyone, former employees included, or fails.
func (c *Client) All(ctx context.Context) (Listing, error) {
	return c.checked(c.all(ctx, c))
}

func (c *Client) checked(listing Listing, err error) (Listing, error) {
	if err == nil && listing.People().Len() == 0 {
		err = errNobody
	}
	if packed.Any(listing.People(), func(r employee.Record) bool { return !c.isID(r.ID) }) {
		err = fmt.Errorf("%w: a record has no usable id", ErrPartial)
	}
	if err != nil {
		return Listing{}, fmt.Errorf("read everyone from the HR system: %w", err)
	}
	return listing, nil
}

// today is at midnight UTC, like the days of a record.
func (c *Client) today() time.Time {
	year, month, day := c.now().In(c.zone).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}
