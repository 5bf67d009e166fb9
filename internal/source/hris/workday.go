package hris

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/source/roster"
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

// workdayAll runs the report, which has no pages.
func workdayAll(ctx context.Context, c *Client) (Listing, error) {
	data, _, err := c.do(ctx, call{url: workdayAsOf(c.url, c.now(), c.today())})
	if refused, ok := errors.AsType[statusError](err); ok && !errors.Is(err, errNoToken) {
		err = fmt.Errorf("%w%s", err, workdayHints[refused.status])
	}
	if err != nil {
		return Listing{}, err
	}
	var reply struct {
		Entries []struct{} `json:"Report_Entry"`
	}
	switch data = bytes.TrimPrefix(data, []byte("\uFEFF")); {
	case json.Unmarshal(data, &reply) != nil:
		return Listing{}, errors.New("the reply is not a whole report in JSON; it may be cut off, or be a page about signing in or maintenance")
	case len(reply.Entries) == 0:
		return Listing{}, errNobody
	}
	options := c.report
	options.Encoding, options.NumberRows = "", true
	report, err := roster.Read(data, options)
	if err != nil {
		return Listing{}, fmt.Errorf("%w: %w", ErrPartial, err)
	}
	return workdayListing(report.Records, c.today()), nil
}

func workdayListing(records []employee.Record, today time.Time) Listing {
	rows := len(records)
	listing := Listing{Records: slices.DeleteFunc(records, func(r employee.Record) bool { return !isText(r.ID) })}
	if without := rows - len(listing.Records); without > 0 {
		listing.Shortfall = fmt.Errorf("rows without a usable id were left out: %d. If they are contingent workers, whose id is another field, use Worker_ID", without)
	}
	// A column that the user may not see can also be there, and empty.
	known, dated, gone := false, false, 0
	for _, r := range listing.Records {
		if known, dated = known || r.End.Known, dated || r.End.IsSet(); r.Status.Off() && r.Start.Day.Before(today) {
			gone++
		}
	}
	hasEnds := dated || known && gone < undatedLeavers
	if !hasEnds {
		listing.Shortfall = errors.New("no row has a termination date, so that column may be missing or hidden; scheduled departures stand")
	}
	for i := range listing.Records {
		r := &listing.Records[i]
		// There is no file to look a line up in, so a bad row must reach an operator as a review.
		r.Line, r.End.Known = 0, hasEnds
		listing.SeesLeavers = listing.SeesLeavers || hasEnds || r.Status != ""
	}
	return listing
}
