package audit

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// readUsers streams the users who match the filters to users.csv and users.jsonl.
func readUsers(ctx context.Context, portal listing.Searcher, filters []event.Filter, draft *export.Draft) (*userIndex, error) {
	var search []helix.Filter
	for _, f := range filters {
		search = append(search, helix.Filter(f))
	}
	users, err := newUserIndex(draft.Dir())
	if err != nil {
		return nil, err
	}
	err = draft.Write(export.UsersJSONL, func(lines io.Writer) error {
		return draft.Write(export.UsersCSV, func(out io.Writer) error {
			table := sheet.NewWriter(out, "user_id", "principal_id", "email", "first_name", "last_name", "full_name",
				"status", "type", "auth_type", "created_date_time")
			var line bytes.Buffer
			err := listing.Read(ctx, portal, search, func(u helix.User) error {
				table.Row(u.ID, u.PrincipalID, u.Email, u.FirstName, u.LastName, u.FullName,
					u.Status, string(u.Type), u.AuthType, u.CreatedDateTime)
				line.Reset()
				if err := json.Compact(&line, u.Raw); err != nil {
					return err
				}
				line.WriteByte('\n')
				_, err := lines.Write(line.Bytes())
				return errors.Join(err, users.add(u))
			})
			return errors.Join(err, table.Flush())
		})
	})
	if err != nil {
		users.close()
		return nil, err
	}
	users.seal()
	return users, nil
}

const (
	pageAttempts = 3
	firstPause   = 200 * time.Millisecond
	longestPause = 30 * time.Second
)

// patient tries a page again, so that one hiccup does not cost a hundred pages.
type patient struct{ listing.Searcher }

func (p patient) SearchPage(ctx context.Context, paging helix.Paging, filters ...helix.Filter) (helix.Page, error) {
	for attempt := 1; ; attempt++ {
		page, err := p.Searcher.SearchPage(ctx, paging, filters...)
		e, ok := errors.AsType[*helix.Error](err)
		if !ok || !errors.Is(e, helix.ErrUnavailable) || attempt == pageAttempts || e.RetryAfter > longestPause ||
			function.Sleep(ctx, max(e.RetryAfter, firstPause*time.Duration(attempt*attempt))) != nil {
			return page, err
		}
	}
}
