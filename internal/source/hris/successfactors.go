package hris

import (
	"cmp"
	"context"
	"encoding/json"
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

var sapAttributes = []string{"department", "division", "location", "title", "employment_status", "assignment_class", "contingent"}

func init() {
	vendors["successfactors"] = Vendor{
		Fields:    sapAttributes,
		perSecond: rate.Inf,                       // SAP publishes no limit, and each page waits for the one before
		timeout:   7*time.Minute + 15*time.Second, // so that SAP's gateway, which allows 7, is the one to give up
		throttled: 5 * time.Minute,
		refusals:  map[int]error{http.StatusForbidden: ErrCredentials}, // as which a failed sign-in comes
		isID:      isText, base: without("/odata/v2"), login: sapLogin, person: sapOne, all: sapAll,
	}
}

// sapQuery is on PerPerson, which unlike User has leavers too.
var sapQuery = strings.NewReplacer("E/", "employmentNav/", "J/", "employmentNav/jobInfoNav/").Replace("/odata/v2/PerPerson?$format=json" +
	"&$expand=personalInfoNav,emailNav/emailTypeNav,J/emplStatusNav,J/departmentNav,J/divisionNav,J/locationNav" +
	"&$select=personIdExternal,perPersonUuid,personalInfoNav/firstName,personalInfoNav/lastName,emailNav/emailAddress,emailNav/emailTypeNav/externalCode," +
	"E/userId,E/startDate,E/endDate,E/lastDateWorked,E/assignmentClass,E/isContingentWorker,E/hiringNotCompleted," +
	"J/jobTitle,J/emplStatusNav/externalCode,J/departmentNav/name,J/divisionNav/name,J/locationNav/name")

func sapPage(ctx context.Context, c *Client, in call) (sapList[sapPerson], http.Header, error) {
	var reply struct{ D sapList[sapPerson] }
	data, header, err := c.do(ctx, in)
	if err == nil && (json.Unmarshal(data, &reply) != nil || reply.D.Results == nil) {
		err = errNotJSON
	}
	return reply.D, header, err
}

// sapFind reads one person as of a day, or if that is zero as of today.
func sapFind(ctx context.Context, c *Client, id string, day time.Time) (sapPerson, error) {
	filter := url.QueryEscape("personIdExternal eq '" + strings.ReplaceAll(id, "'", "''") + "'")
	address := c.url + sapQuery + "&$filter=" + strings.ReplaceAll(filter, "+", "%20")
	if !day.IsZero() {
		address += "&asOfDate=" + day.Format(time.DateOnly)
	}
	page, _, err := sapPage(ctx, c, call{url: address})
	i := slices.IndexFunc(page.Results, func(p sapPerson) bool { return p.ID.text == id })
	switch {
	case err != nil:
		return sapPerson{}, err
	case len(page.Results) == 0:
		return sapPerson{}, ErrNotFound
	case i < 0:
		return sapPerson{}, errors.New("the reply is about someone else")
	case !page.Results[i].employed():
		return sapPerson{}, ErrNotFound
	}
	return page.Results[i], nil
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
	sapRestarts = 2

	// maxPeople ends a run of pages that would not end by itself.
	maxPeople = 1_000_000

	// The hires are read again within bounds, so that they cannot cost the night's leavers.
	hireReaders = 4
	hireTime    = 3 * time.Minute
)

var errSnapshotGone = errors.New("a later page was refused, as when its snapshot has expired")

func sapAll(ctx context.Context, c *Client) (Listing, error) {
	read, err := sapPages(ctx, c)
	for restart := 0; errors.Is(err, errSnapshotGone) && restart < sapRestarts; restart++ {
		read, err = sapPages(ctx, c)
	}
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

func sapPages(ctx context.Context, c *Client) (*sapRead, error) {
	read := &sapRead{today: c.today(), seen: map[string]bool{}, position: map[string]int{}, hires: map[int]sapPerson{}}
	in, session := call{url: c.url + sapQuery + "&paging=snapshot&customPageSize=200"}, sapSession{}
	for pages, idle := 0, 0; ; pages++ {
		page, header, err := sapPage(ctx, c, in)
		if refused, _ := errors.AsType[statusError](err); pages > 0 && refused.status >= 400 && refused.meaning == nil && refused.wait == 0 {
			err = fmt.Errorf("%w: %w", errSnapshotGone, err)
		}
		if err != nil {
			return nil, err
		}
		before := len(read.seen)
		for _, p := range page.Results {
			read.add(p)
		}
		if len(read.seen) == before {
			idle++
		}
		switch {
		case page.Next == "":
			return read, nil
		case idle > 10 || len(read.seen) > maxPeople:
			return nil, fmt.Errorf("%w: its pages repeat, or have over a million people", ErrPartial)
		}
		if in.url, err = onSameHost(in.url, page.Next); err != nil {
			return nil, err
		}
		in.header = session.after(header)
	}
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

// onSameHost returns where a link leads, unless the token would then go to someone else.
func onSameHost(page, link string) (string, error) {
	origin := func(u *url.URL) string {
		return strings.ToLower(u.Scheme+"://"+u.Hostname()) + ":" + cmp.Or(u.Port(), map[string]string{"https": "443", "http": "80"}[u.Scheme])
	}
	from, err := url.Parse(page)
	if err != nil {
		return "", err
	}
	to, err := from.Parse(strings.ReplaceAll(link, " ", "%20"))
	if err != nil || to.User != nil || origin(to) != origin(from) {
		return "", fmt.Errorf("%w: the link to its next page leads to another host than that of HRUrl", ErrPartial)
	}
	return to.String(), nil
}

// sapSession keeps the pages of a snapshot on the server that has it.
type sapSession struct {
	cookies []*http.Cookie
	csrf    string
}

// after takes a reply's header, and returns that of the next request.
func (s *sapSession) after(reply http.Header) http.Header {
	for _, c := range (&http.Response{Header: reply}).Cookies() {
		s.cookies = append(slices.DeleteFunc(s.cookies, func(old *http.Cookie) bool { return old.Name == c.Name }), c)
	}
	next := http.Request{Header: http.Header{}}
	for _, c := range s.cookies {
		next.AddCookie(c)
	}
	if s.csrf = cmp.Or(reply.Get("X-CSRF-Token"), s.csrf); s.csrf != "" {
		next.Header.Set("X-CSRF-Token", s.csrf)
	}
	return next.Header
}
