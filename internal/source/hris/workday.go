package hris

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/text/textfile"
)

func init() {
	vendors["workday"] = Vendor{
		perSecond: 1,                // Workday publishes no limit
		timeout:   12 * time.Minute, // of intake's 15
		refusals:  map[int]error{http.StatusForbidden: ErrCredentials, http.StatusNotAcceptable: ErrPartial},
		isID:      isText, base: workdayURL, login: workdayLogin, all: workdayAll, cautions: workdayCautions, Zone: pacific,
	}
}

var workdayHints = map[int]string{
	http.StatusNotAcceptable:       ", which Workday gives for a report that is too large",
	http.StatusInternalServerError: ", which Workday also gives for a wrong report name, or a report that is not shared with the user",
}

// workdayAll runs the report, which has no pages. The reply waits on disk, so that Workday need not wait for its parsing.
func workdayAll(ctx context.Context, c *Client) (Listing, error) {
	scratch, err := textfile.NewScratch()
	if err != nil {
		return Listing{}, err
	}
	defer scratch.Discard()
	var reply textfile.File
	_, _, err = c.do(ctx, call{url: workdayAsOf(c.url, c.now(), c.today()), stream: func(body io.Reader) (err error) {
		reply, err = scratch.Fill(body)
		return err
	}})
	if refused, ok := errors.AsType[statusError](err); ok && !errors.Is(err, errNoToken) {
		err = fmt.Errorf("%w%s", err, workdayHints[refused.status])
	}
	if err != nil {
		return Listing{}, err
	}
	switch report, err := roster.ReadReport(reply, c.report); {
	case errors.Is(err, roster.ErrBrokenReport):
		return Listing{}, err
	case errors.Is(err, roster.ErrNoEntries):
		return Listing{}, errNobody
	case err != nil:
		return Listing{}, fmt.Errorf("%w: %w", ErrPartial, err)
	default:
		return workdayListing(report.People, c.today()), nil
	}
}

func workdayListing(records packed.Table[employee.Record], today time.Time) (listing Listing) {
	rows := records.Len()
	known, dated, statuses, gone := false, false, false, 0
	records.Delete(func(i int) bool {
		r := records.At(i)
		if !isText(r.ID) {
			return true
		}
		if known, dated, statuses = known || r.End.Known, dated || r.End.IsSet(), statuses || r.Status != ""; r.Status.Off() && r.Start.Day.Before(today) {
			gone++
		}
		return false
	})
	if without := rows - records.Len(); without > 0 {
		listing.Shortfall = fmt.Errorf("rows without a usable id were left out: %d. If they are contingent workers, whose id is another field, use Worker_ID", without)
	}
	// A column that the user may not see can also be there, and empty.
	hasEnds := dated || known && gone < undatedLeavers
	if !hasEnds {
		listing.Shortfall = errors.New("no row has a termination date, so that column may be missing or hidden; scheduled departures stand")
	}
	listing.Packed, listing.SeesLeavers = workdayPeople{records, hasEnds}, hasEnds || statuses
	return listing
}

// workdayPeople are a report's records, with what is true of all of them.
type workdayPeople struct {
	employee.Records
	hasEnds bool
}

func (p workdayPeople) At(i int) employee.Record {
	r := p.Records.At(i)
	// There is no file to look a line up in, so a bad row must reach an operator as a review.
	r.Line, r.End.Known = 0, p.hasEnds
	return r
}
