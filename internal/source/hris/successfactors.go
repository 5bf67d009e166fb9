package hris

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/time/rate"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

func init() {
	vendors["successfactors"] = Vendor{
		Fields:    sapAttributes(),
		perSecond: rate.Inf,                       // SAP publishes no limit, and each page waits for the one before
		timeout:   7*time.Minute + 15*time.Second, // so that SAP's gateway, which allows 7, is the one to give up
		throttled: 5 * time.Minute,
		refusals:  map[int]error{http.StatusForbidden: ErrCredentials}, // as which a failed sign-in comes
		isID:      isText, base: without("/odata/v2"), login: sapLogin, person: sapOne, all: sapAll,
	}
}

// sapFind reads one person as of a day, or if that is zero as of today.
func sapFind(ctx context.Context, c *Client, id string, day time.Time) (sapPerson, error) {
	filter := url.QueryEscape("personIdExternal eq '" + strings.ReplaceAll(id, "'", "''") + "'")
	address := "&$filter=" + strings.ReplaceAll(filter, "+", "%20")
	if !day.IsZero() {
		address += "&asOfDate=" + day.Format(time.DateOnly)
	}
	people, err := sapAsk(ctx, c, address)
	i := slices.IndexFunc(people, func(p sapPerson) bool { return p.ID.text == id })
	switch {
	case err != nil:
		return sapPerson{}, err
	case len(people) == 0:
		return sapPerson{}, ErrNotFound
	case i < 0:
		return sapPerson{}, errors.New("the reply is about someone else")
	case !people[i].employed():
		return sapPerson{}, ErrNotFound
	}
	return people[i], nil
}

func sapOne(ctx context.Context, c *Client, id string) (employee.Record, error) {
	today := c.today()
	p, err := sapFind(ctx, c, id, time.Time{})
	if err == nil {
		p, err = p.withFirstDay(ctx, c, today)
	}
	return p.record(today), err
}

// withFirstDay reads someone who is yet to start again, since today they have no job and few details.
func (p sapPerson) withFirstDay(ctx context.Context, c *Client, today time.Time) (sapPerson, error) {
	day := p.firstDay(today)
	if day.IsZero() {
		return p, nil
	}
	then, err := sapFind(ctx, c, p.ID.text, day)
	if errors.Is(err, ErrNotFound) {
		return p, nil
	}
	return p.ahead(then, day, today), err
}

const (
	// The hires are read again within bounds, so that they cannot cost the night's leavers.
	hireReaders = 4
	hireTime    = 3 * time.Minute
)

func sapAll(ctx context.Context, c *Client) (Listing, error) {
	read, err := sapSnapshot(ctx, c)
	if err != nil {
		return Listing{}, err
	}
	listing := read.Listing
	if err := read.completeHires(ctx, c); err != nil {
		listing.Shortfall = fmt.Errorf("the jobs of some future hires could not be read: %w", err)
	}
	if read.undated >= undatedLeavers && !read.dated {
		listing.Shortfall = errors.New("no employment has an end date, not even those that have ended, so the API user may not see that field; scheduled leaves stand")
		for i := range listing.Records {
			listing.Records[i].End.Known = false
		}
	}
	return listing, nil
}

// sapRead is what the pages so far have given.
type sapRead struct {
	Listing
	today    time.Time
	seen     map[string]bool
	position map[string]int    // of those who were ever employed
	hires    map[int]sapPerson // by position
	undated  int               // people who have left without an end date
	dated    bool
}

func newSAPRead(today time.Time) *sapRead {
	return &sapRead{today: today, seen: map[string]bool{}, position: map[string]int{}, hires: map[int]sapPerson{}}
}

func (read *sapRead) add(p sapPerson) {
	if read.seen[p.ID.text] = true; !p.employed() {
		return
	}
	r := p.record(read.today)
	i, repeated := read.position[r.ID]
	if !repeated {
		i, read.Records = len(read.Records), append(read.Records, r)
	} else if earlier := read.Records[i]; earlier.Problem != "" || earlier.Status != r.Status || earlier.End != r.End {
		r.Problem = "the pages have this person twice, and differ"
	}
	read.position[r.ID], read.Records[i] = i, r
	if delete(read.hires, i); !p.firstDay(read.today).IsZero() {
		read.hires[i] = p
	}
	for _, e := range p.Employments.Results {
		read.SeesLeavers, read.dated = read.SeesLeavers || e.End.Known, read.dated || e.End.IsSet()
		if e.status() == employee.Terminated && !e.noShow() && e.Start.Day.Before(read.today) {
			read.undated++
		}
	}
}

// completeHires takes the soonest first.
func (read *sapRead) completeHires(ctx context.Context, c *Client) error {
	ctx, cancel := context.WithTimeout(ctx, hireTime)
	defer cancel()
	var group errgroup.Group
	group.SetLimit(hireReaders)
	for _, i := range slices.SortedFunc(maps.Keys(read.hires), func(a, b int) int { return read.Records[a].Start.Day.Compare(read.Records[b].Start.Day) }) {
		group.Go(func() error {
			p, err := read.hires[i].withFirstDay(ctx, c, read.today)
			if err == nil {
				read.Records[i] = p.record(read.today)
			}
			return err
		})
	}
	return group.Wait()
}
