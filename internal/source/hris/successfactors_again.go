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
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

const (
	// People are read again within bounds, so that they cannot cost the night's leavers.
	againReaders = 4
	againTime    = 3 * time.Minute

	// A filter fits in one page, and with the query in little over half of the 8 KB that SAP allows.
	filterPeople = 200
	filterBytes  = 3500
)

// sapAgain reads people as of the other days that tell about them, the soonest first.
// It puts in what it learns, even if it fails for some.
func sapAgain(ctx context.Context, c *Client, people []sapPerson, today time.Time) error {
	asked, answers := map[time.Time][]string{}, map[string]map[time.Time]sapPerson{}
	for _, p := range people {
		answers[p.ID.text] = map[time.Time]sapPerson{}
		for _, day := range p.otherDays(today) {
			asked[day] = append(asked[day], p.ID.text)
		}
	}
	var mu sync.Mutex
	var group errgroup.Group
	group.SetLimit(againReaders)
	for _, day := range slices.SortedFunc(maps.Keys(asked), time.Time.Compare) {
		for _, ids := range sapBatches(asked[day]) {
			group.Go(func() error {
				found, err := sapFindAll(ctx, c, ids, day)
				mu.Lock()
				defer mu.Unlock()
				for _, p := range found {
					answers[p.ID.text][day] = p
				}
				return err
			})
		}
	}
	err := group.Wait()
	for i, p := range people {
		people[i] = p.with(answers[p.ID.text], today)
	}
	return err
}

// sapBatches cuts ids into those that fit in one filter.
func sapBatches(ids []string) (batches [][]string) {
	size := 0
	for _, id := range ids {
		n := len(sapTexts(id)) + 1
		if size += n; len(batches) == 0 || size > filterBytes || len(batches[len(batches)-1]) == filterPeople {
			batches, size = append(batches, nil), n
		}
		batches[len(batches)-1] = append(batches[len(batches)-1], id)
	}
	return batches
}

// sapFindAll reads people as of a day. Whoever an "in" does not give is asked for alone, since on
// some tenants it does not work.
func sapFindAll(ctx context.Context, c *Client, ids []string, day time.Time) (found []sapPerson, err error) {
	var listed []sapPerson
	if len(ids) > 1 {
		listed, err = sapAsk(ctx, c, fmt.Sprintf("&$top=%d%s", len(ids), sapFilter("in", day, ids...)))
		if refused, _ := errors.AsType[statusError](err); err != nil && refused.status != http.StatusBadRequest {
			return nil, err
		}
	}
	for _, id := range ids {
		if i := slices.IndexFunc(listed, func(p sapPerson) bool { return p.ID.text == id }); i >= 0 {
			found = append(found, listed[i])
		} else if p, err := sapFind(ctx, c, id, day); err == nil {
			found = append(found, p)
		} else if !errors.Is(err, ErrNotFound) {
			return found, err
		}
	}
	return found, nil
}

// sapFind reads one person as of a day.
func sapFind(ctx context.Context, c *Client, id string, day time.Time) (sapPerson, error) {
	people, err := sapAsk(ctx, c, sapFilter("eq", day, id))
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

// sapFilter asks for people as of a day, or if that is zero as of the tenant's today.
func sapFilter(operator string, day time.Time, ids ...string) string {
	options := "&$filter=personIdExternal%20" + operator + "%20" + sapTexts(ids...)
	if day.IsZero() {
		return options
	}
	return options + "&asOfDate=" + day.Format(time.DateOnly)
}

// sapTexts is a list of OData's strings, ready for a query.
func sapTexts(texts ...string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = strings.ReplaceAll(url.QueryEscape("'"+strings.ReplaceAll(text, "'", "''")+"'"), "+", "%20")
	}
	return strings.Join(quoted, ",")
}

// otherDays are those as of which a person must be read again.
func (p sapPerson) otherDays(today time.Time) (days []time.Time) {
	days = append(days, p.firstDay(today))
	for _, e := range p.Employments.Results {
		days = append(days, e.dayToCheck(today))
	}
	slices.SortFunc(days, time.Time.Compare)
	return slices.DeleteFunc(slices.Compact(days), time.Time.IsZero)
}

// dayToCheck is the day after an end that is about to delete someone who is at work, or zero. Today's
// status cannot tell a true end from one that stayed behind when its termination was undone.
func (e sapEmployment) dayToCheck(today time.Time) (day time.Time) {
	passed := func(d sapDay) bool { return d.IsSet() && !d.Day.Before(e.Start.Day) && d.Day.Before(today) }
	recent := e.End.IsSet() && !e.End.Day.Before(today.AddDate(0, 0, -1)) // after that, today's status does tell
	if recent && (passed(e.End) || passed(e.LastWorked)) && e.works() && !e.ahead && e.NotHired.text != "true" {
		return e.End.Day.AddDate(0, 0, 1)
	}
	return day
}

// with returns p with what the reads as of other days have said.
func (p sapPerson) with(answers map[time.Time]sapPerson, today time.Time) sapPerson {
	first := p.firstDay(today)
	p.Employments.Results = slices.Clone(p.Employments.Results)
	for i, e := range p.Employments.Results {
		for _, then := range answers[e.dayToCheck(today)].Employments.Results {
			if then.UserID == e.UserID && !then.contradictory() {
				p.Employments.Results[i].checked, p.Employments.Results[i].afterwards = true, then.status()
			}
		}
	}
	if then, ok := answers[first]; ok {
		return p.ahead(then, first, today)
	}
	return p
}

// firstDay is that of someone who today has no job and few details, or zero. It may be today or yesterday,
// since the tenant's day can be behind the stack's. Someone at work is read again only if
// their jobs end, since what follows may be a pension's payout.
func (p sapPerson) firstDay(today time.Time) (first time.Time) {
	working := p.atWork(today)
	if slices.ContainsFunc(working, func(e sapEmployment) bool { return !e.End.IsSet() }) {
		return first
	}
	for _, e := range p.Employments.Results {
		unseen := e.NotHired.text != "true" && !e.noShow() && (len(working) == 0 || !e.hasJob())
		if start := e.Start.Day; unseen && !start.Before(today.AddDate(0, 0, -1)) && (first.IsZero() || start.Before(first)) {
			first = start
		}
	}
	return first
}

// ahead returns p with what is known of them as of the first day of an employment.
// The name and the address of someone at work must not change early.
func (p sapPerson) ahead(then sapPerson, day, today time.Time) sapPerson {
	if len(p.atWork(today)) == 0 {
		if len(then.Names.Results) > 0 {
			p.Names = then.Names
		}
		if then.address() != "" {
			p.Emails = then.Emails
		}
	}
	for i, e := range p.Employments.Results {
		for _, future := range then.Employments.Results {
			if future.UserID == e.UserID && e.Start.Day.Equal(day) && len(future.Jobs.Results) > 0 {
				e.ahead, e.hadJob, e.endedBefore, e.Jobs = true, e.hasJob(), e.status() == employee.Terminated, future.Jobs
				p.Employments.Results[i] = e
			}
		}
	}
	return p
}
