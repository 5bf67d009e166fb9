package hris

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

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

func sapOne(ctx context.Context, c *Client, id string) (employee.Record, error) {
	today := c.today()
	p, err := sapFind(ctx, c, id, time.Time{})
	if err != nil {
		return employee.Record{}, err
	}
	people := []sapPerson{p}
	err = sapAgain(ctx, c, people, today)
	return people[0].record(today), err
}

func sapAll(ctx context.Context, c *Client) (Listing, error) {
	read, err := sapSnapshot(ctx, c)
	if err != nil {
		return Listing{}, err
	}
	listing := read.Listing
	if err := read.complete(ctx, c); err != nil {
		listing.Shortfall = fmt.Errorf("the jobs of some who are about to start or leave could not be read: %w", err)
	}
	if read.undated >= undatedLeavers && !read.dated {
		listing.Shortfall = errors.New("no employment has an end date, not even those that have ended, so the API user may not see that field; scheduled departures stand")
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
	again    map[int]sapPerson // by position, those who must be read as of other days
	undated  int               // people who have left without an end date
	dated    bool
}

func newSAPRead(today time.Time) *sapRead {
	return &sapRead{today: today, seen: map[string]bool{}, position: map[string]int{}, again: map[int]sapPerson{}}
}

func (read *sapRead) add(p sapPerson) {
	if read.seen[p.ID.text] = true; !p.employed() {
		return
	}
	r := p.record(read.today)
	i, repeated := read.position[r.ID]
	if !repeated {
		i, read.Records = len(read.Records), append(read.Records, r)
	}
	earlier := read.Records[i]
	differs := repeated && (earlier.Problem != r.Problem || earlier.Status != r.Status || earlier.End != r.End)
	if differs {
		r.Problem = "the pages have this person twice, and differ"
	}
	read.position[r.ID], read.Records[i] = i, r
	if delete(read.again, i); len(p.otherDays(read.today)) > 0 && !differs {
		read.again[i] = p
	}
	for _, e := range p.Employments.Results {
		read.SeesLeavers, read.dated = read.SeesLeavers || e.End.Known, read.dated || e.End.IsSet()
		if e.status() == employee.Terminated && !e.noShow() && e.Start.Day.Before(read.today) {
			read.undated++
		}
	}
}

// complete mends the records of those who must be read again.
func (read *sapRead) complete(ctx context.Context, c *Client) error {
	ctx, cancel := context.WithTimeout(ctx, againTime)
	defer cancel()
	people := slices.Collect(maps.Values(read.again))
	err := sapAgain(ctx, c, people, read.today)
	for _, p := range people {
		read.Records[read.position[p.ID.text]] = p.record(read.today)
	}
	return err
}
