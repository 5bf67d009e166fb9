package hris

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"time"
)

// ErrLost means that a read in parts cannot go on, and has to begin again. SAP's article 2990434 gives
// the causes: 15 minutes between two pages, a second request for the last, or rarely none.
var ErrLost = errors.New("the snapshot is lost")

const partFormat = 1

// Part is some pages of a read of everyone. Its JSON form has personal data, and SAP's session.
type Part struct{ stored storedPart }

// storedPart has the pages as they came, so that whichever version joins them judges all alike.
type storedPart struct {
	Format int `json:"format"`
	bookmark
	Pages []byte `json:"pages"` // from a pageWriter
}

// bookmark is where a read goes on.
type bookmark struct {
	Today   time.Time  `json:"today"` // when it began
	Next    string     `json:"next"`  // empty before the first page, and after the last
	Session sapSession `json:"session"`
	People  int        `json:"people"` // so far
}

// IsLast reports whether no page follows.
func (p *Part) IsLast() bool { return p.stored.Next == "" }

// MarshalJSON implements [json.Marshaler].
func (p *Part) MarshalJSON() ([]byte, error) { return json.Marshal(p.stored) }

// UnmarshalJSON fails with [ErrLost] for another version's format.
func (p *Part) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, &p.stored) != nil || p.stored.Format != partFormat {
		return fmt.Errorf("%w: a part is damaged, or has another version's format", ErrLost)
	}
	return nil
}

// Unfinished is the error of a read whose time ended before its pages did.
type Unfinished struct{ Part *Part }

func (Unfinished) Error() string { return "it has more pages than fit in one invocation" }

// Begin is [Client.All]. But if the vendor [Vendor.ReadsInParts], it asks for no page
// after until, and may then fail with [Unfinished].
func (c *Client) Begin(ctx context.Context, until time.Time) (Listing, error) {
	if !c.inParts {
		return c.All(ctx)
	}
	return c.checked(sapBegin(ctx, c, until))
}

// Continue reads the pages after a part, and asks for none after until. Even with an error it may
// return a part, after which the read can go on. Nobody must continue twice after the same
// part unless the first try gave none, since SAP does not say that an earlier page can be had again.
func (c *Client) Continue(ctx context.Context, after *Part, until time.Time) (*Part, error) {
	w := &sapWalk{bookmark: after.stored.bookmark}
	if _, err := onSameHost(c.url, w.Next); err != nil {
		return nil, fmt.Errorf("%w: HRUrl has changed", ErrLost)
	}
	err := w.follow(ctx, c, until)
	switch {
	case errors.Is(err, ErrPartial):
		return nil, fmt.Errorf("read everyone from the HR system: %w", err)
	case endsSnapshot(err):
		return nil, fmt.Errorf("%w: %w", ErrLost, err)
	case err != nil:
		err = fmt.Errorf("read a page from the HR system: %w", err)
	}
	return w.part(), err
}

// endsSnapshot tells a refusal of the link from an outage, which a snapshot may outlast.
func endsSnapshot(err error) bool {
	reply, _ := errors.AsType[statusError](err)
	refused := reply.status < 500 && reply.status >= 400 && reply.status != http.StatusTooManyRequests
	return errors.Is(err, errFieldDropped) || errors.Is(err, errSnapshotBroke) && (refused || bytes.Contains(reply.body, []byte("[SNP]")))
}

// Join returns what [Client.All] would have, from all parts of a read in their order.
func (c *Client) Join(ctx context.Context, parts iter.Seq2[*Part, error]) (Listing, error) {
	var read *sapRead
	whole := false
	for part, err := range parts {
		if err != nil {
			return Listing{}, err
		}
		if read == nil {
			read = newSAPRead(part.stored.Today)
		}
		if err := addPages(read, part.stored.Pages); err != nil {
			return Listing{}, fmt.Errorf("%w: a part is damaged: %w", ErrLost, err)
		}
		whole = part.IsLast()
	}
	if !whole {
		return Listing{}, fmt.Errorf("%w: its last part is missing", ErrLost)
	}
	return c.checked(read.listing(ctx, c), nil)
}

// part returns the pages of the walk, or nil if it has none.
func (w *sapWalk) part() *Part {
	if w.pages.zip == nil {
		return nil
	}
	_ = w.pages.zip.Close() // it writes to memory
	return &Part{storedPart{partFormat, w.bookmark, w.pages.zipped.Bytes()}}
}

// pageWriter compresses pages, each after its length.
type pageWriter struct {
	zipped bytes.Buffer
	zip    *gzip.Writer
}

func (w *pageWriter) add(page []byte) {
	if w.zip == nil {
		w.zip, _ = gzip.NewWriterLevel(&w.zipped, gzip.BestSpeed) // the level is valid
	}
	_, _ = w.zip.Write(binary.BigEndian.AppendUint64(nil, uint64(len(page))))
	_, _ = w.zip.Write(page)
}

// addPages reads what a pageWriter wrote.
func addPages(read *sapRead, zipped []byte) error {
	pages, err := gzip.NewReader(bytes.NewReader(zipped))
	if err != nil {
		return err
	}
	var body bytes.Buffer
	for {
		var length int64
		switch err := binary.Read(pages, binary.BigEndian, &length); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		body.Reset()
		if _, err := io.CopyN(&body, pages, length); err != nil {
			return err
		}
		page, err := parseSAPPage(body.Bytes())
		if err != nil {
			return err
		}
		for _, p := range page.Results {
			read.add(p)
		}
	}
}
