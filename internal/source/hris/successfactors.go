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
	"github.com/helixprov/helixprov/internal/rule/packed"
)

func init() {
	vendors["successfactors"] = Vendor{
		Fields:    sapAttributes(),
		perSecond: rate.Inf,                       // SAP publishes no limit, and each page waits for the one before
		timeout:   7*time.Minute + 15*time.Second, // so that SAP's gateway, which allows 7, is the one to give up
		throttled: 5 * time.Minute,
		refusals:  map[int]error{http.StatusForbidden: ErrCredentials}, // as which a failed sign-in comes
		isID:      isText, base: without("/odata/v2"), login: sapLogin, person: sapOne, all: sapAll, inParts: true,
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

func sapAll(ctx context.Context, c *Client) (Listing, error) { return sapBegin(ctx, c, time.Time{}) }

// sapBegin asks for no page after until, if that is set.
func sapBegin(ctx context.Context, c *Client, until time.Time) (Listing, error) {
	w, err := sapSnapshot(ctx, c, until)
	switch {
	case err != nil:
		return Listing{}, err
	case w.Next != "":
		return Listing{}, Unfinished{w.part()}
	}
	return w.read.listing(ctx, c), nil
}

// listing is for when all pages are in.
func (read *sapRead) listing(ctx context.Context, c *Client) Listing {
	listing := Listing{Packed: read.records, SeesLeavers: read.seesLeavers}
	if err := read.complete(ctx, c); err != nil {
		listing.Shortfall = fmt.Errorf("the jobs of some who are about to start or leave could not be read: %w", err)
	}
	if read.undated >= undatedLeavers && !read.dated {
		listing.Shortfall = errors.New("no employment has an end date, not even those that have ended, so the API user may not see that field; scheduled departures stand")
		for i := range read.records.Len() {
			r := read.records.At(i)
			r.End.Known = false
			read.records.Set(i, r)
		}
	}
	return listing
}

// sapRead is what the pages so far have given.
type sapRead struct {
	records     *packed.List[employee.Record]
	today       time.Time
	others      map[string]bool   // such as dependants
	position    map[string]int    // of those who were ever employed
	again       map[int]sapPerson // by position, those who must be read as of other days
	undated     int               // people who have left without an end date
	dated       bool
	seesLeavers bool
}

func newSAPRead(today time.Time) *sapRead {
	return &sapRead{
		records: packed.NewList[employee.Record](new(packed.Arena)), today: today,
		others: map[string]bool{}, position: map[string]int{}, again: map[int]sapPerson{},
	}
}

func (read *sapRead) people() int { return len(read.position) + len(read.others) }

func (read *sapRead) add(p sapPerson) {
	if !p.employed() {
		read.others[p.ID.text] = true
		return
	}
	r := p.record(read.today)
	i, repeated := read.position[r.ID]
	differs := false
	if repeated {
		earlier := read.records.At(i)
		if differs = earlier.Problem != r.Problem || earlier.Status != r.Status || earlier.End != r.End; differs {
			r.Problem = "the pages have this person twice, and differ"
		}
		read.records.Set(i, r)
	} else {
		i = read.records.Len()
		read.position[r.ID] = i
		read.records.Append(r)
	}
	if delete(read.again, i); len(p.otherDays(read.today)) > 0 && !differs {
		read.again[i] = p
	}
	for _, e := range p.Employments.Results {
		read.seesLeavers, read.dated = read.seesLeavers || e.End.Known, read.dated || e.End.IsSet()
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
		read.records.Set(read.position[p.ID.text], p.record(read.today))
	}
	return err
}
