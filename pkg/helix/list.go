package helix

import (
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

// Paging selects a page and an order. Its zero value is the first page in
// Portal's default size and order.
type Paging struct {
	Page       int    // counts from 0
	Size       int    // Portal may return smaller pages than this
	OrderBy    string // a field of a record, such as "created_date_time"
	Descending bool
}

func (p Paging) query() url.Values {
	query := url.Values{"page": {strconv.Itoa(p.Page)}}
	if p.Size > 0 {
		query.Set("size", strconv.Itoa(p.Size))
	}
	if p.OrderBy != "" {
		query.Set("orderBy", p.OrderBy)
		query.Set("sortOrder", "asc")
	}
	if p.Descending {
		query.Set("sortOrder", "desc")
	}
	return query
}

// Filter matches users whose field has any of the values. How Portal compares
// them is undocumented: treat hits as candidates, and no hits as no proof.
type Filter struct {
	Field  string   `json:"field"`
	Values []string `json:"values"`
}

// Page is one page of users.
type Page struct {
	Users []User
	Size  int // the page size that Portal used
	Pages int // how many pages there are
	Total int // how many users there are on all pages
}

type pageReply struct {
	Records  []record `json:"records"`
	Metadata *struct {
		Page  int `json:"page"`
		Size  int `json:"records_per_page"`
		Pages int `json:"page_count"`
		Total int `json:"total_count"`
	} `json:"_metadata"`

	users []User
}

func (r *pageReply) decode(body []byte) (err error) {
	if err = json.Unmarshal(body, r); err == nil {
		r.users, err = usersOf(r.Records, body)
	}
	return err
}

func (r *pageReply) complete() bool {
	for i := range r.users {
		if !r.users[i].complete() {
			return false
		}
	}
	return r.Records != nil && r.Metadata != nil
}

// ListUsers calls GET /ims/api/v1/users for each page from paging.Page on. It
// yields at most one error, as its last item. Which types Portal lists when
// none is named is undocumented.
//
// A user who is created or deleted meanwhile shifts the pages, so that others
// can be repeated or skipped.
func (c *Client) ListUsers(ctx context.Context, paging Paging, types ...UserType) iter.Seq2[User, error] {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = string(t)
	}
	return everyPage(paging, func(p Paging) (Page, error) {
		query := p.query()
		if len(names) > 0 {
			query.Set("userTypes", strings.Join(names, ","))
		}
		return c.page(ctx, request{op: "list users", method: http.MethodGet, path: "/users", query: query}, p.Page)
	})
}

// SearchUsers calls [Client.SearchPage] for each page from paging.Page on, and
// yields as [Client.ListUsers] does.
func (c *Client) SearchUsers(ctx context.Context, paging Paging, filters ...Filter) iter.Seq2[User, error] {
	return everyPage(paging, func(p Paging) (Page, error) { return c.SearchPage(ctx, p, filters...) })
}

// SearchPage calls POST /ims/api/v1/users/search for one page of the users who
// match all filters.
func (c *Client) SearchPage(ctx context.Context, paging Paging, filters ...Filter) (Page, error) {
	body, err := json.Marshal(struct {
		Filters []Filter `json:"filters"`
	}{append([]Filter{}, filters...)})
	if err != nil {
		return Page{}, fmt.Errorf("helix: search users: %w", err)
	}
	req := request{op: "search users", method: http.MethodPost, path: "/users/search", query: paging.query(), body: body}
	return c.page(ctx, req, paging.Page)
}

func (c *Client) page(ctx context.Context, req request, number int) (Page, error) {
	req.maxReply = maxPageReply
	var out pageReply
	if err := c.call(ctx, req, &out); err != nil {
		return Page{}, err
	}
	meta := out.Metadata
	// Either fault would make a reader stop short, or never stop.
	if len(out.Records) > 0 && meta.Page != number {
		return Page{}, &Error{Op: req.op, kind: ErrUnavailable, cause: fmt.Errorf("asked for page %d and got page %d", number, meta.Page)}
	}
	if len(out.Records) == 0 && meta.Total > 0 && number < meta.Pages {
		return Page{}, &Error{Op: req.op, kind: ErrUnavailable, cause: fmt.Errorf("page %d of %d is empty", number, meta.Pages)}
	}
	return Page{Users: out.users, Size: meta.Size, Pages: meta.Pages, Total: meta.Total}, nil
}

func everyPage(first Paging, fetch func(Paging) (Page, error)) iter.Seq2[User, error] {
	return func(yield func(User, error) bool) {
		for paging := first; ; paging.Page++ {
			page, err := fetch(paging)
			if err != nil {
				yield(User{}, err)
				return
			}
			for _, u := range page.Users {
				if !yield(u, nil) {
					return
				}
			}
			if len(page.Users) == 0 || paging.Page+1 >= page.Pages {
				return
			}
		}
	}
}
