package helixtest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

// fields are what can be searched and sorted on.
var fields = map[string]func(*account) string{
	"user_id":           func(a *account) string { return a.ID },
	"principal_id":      func(a *account) string { return a.PrincipalID },
	"email":             func(a *account) string { return a.Email },
	"first_name":        func(a *account) string { return a.FirstName },
	"last_name":         func(a *account) string { return a.LastName },
	"full_name":         func(a *account) string { return a.FullName },
	"status":            func(a *account) string { return a.Status },
	"type":              func(a *account) string { return string(a.Type) },
	"auth_type":         func(a *account) string { return a.AuthType },
	"created_date_time": func(a *account) string { return a.CreatedDateTime },
}

// selection is the ordered result of a search. Keeping it makes paging through
// a large tenant linear.
type selection struct {
	key      string
	accounts []*account
}

func (s *Server) list(r *http.Request, _ []byte) answer {
	var filters []helix.Filter
	if given := r.URL.Query().Get("userTypes"); given != "" {
		types := strings.Split(given, ",")
		for _, t := range types {
			if !slices.Contains([]helix.UserType{helix.Person, helix.ExternalPerson, helix.API}, helix.UserType(t)) {
				return s.badRequest("Invalid user type value provided:: " + t)
			}
		}
		filters = []helix.Filter{{Field: "type", Values: types}}
	} else if s.cfg.Mode.ListPersonsOnly {
		filters = []helix.Filter{{Field: "type", Values: []string{string(helix.Person)}}}
	}
	return s.page(r.URL.Query(), filters)
}

func (s *Server) search(r *http.Request, body []byte) answer {
	var in struct {
		Filters []helix.Filter `json:"filters"`
	}
	if err := json.Unmarshal(body, &in); err != nil {
		return s.badRequest(err.Error())
	}
	var filters []helix.Filter
	for _, f := range in.Filters {
		onLogin := f.Field == "principal_id"
		if fields[f.Field] == nil || onLogin && s.cfg.Mode.LoginFilter == LoginFilterRefused {
			return s.badRequest("Invalid filter field: " + f.Field)
		}
		if !onLogin || s.cfg.Mode.LoginFilter != LoginFilterIgnored {
			filters = append(filters, f)
		}
	}
	return s.page(r.URL.Query(), filters)
}

func (s *Server) page(query url.Values, filters []helix.Filter) answer {
	number, errPage := strconv.ParseUint(cmp.Or(query.Get("page"), "0"), 10, 24)
	asked, errSize := strconv.ParseUint(cmp.Or(query.Get("size"), "1000"), 10, 24)
	orderBy := cmp.Or(query.Get("orderBy"), "created_date_time")
	if errPage != nil || errSize != nil || asked == 0 || fields[orderBy] == nil {
		return s.badRequest("Invalid page, size or orderBy.")
	}
	size := min(int(asked), cmp.Or(s.cfg.Mode.MaxPageSize, int(asked)))
	all := s.selectAccounts(filters, orderBy, query.Get("sortOrder") == "desc")
	from := min(int(number)*size, len(all))

	type metadata struct {
		Page  int `json:"page"`
		Size  int `json:"records_per_page"`
		Pages int `json:"page_count"`
		Total int `json:"total_count"`
	}
	return jsonAnswer(http.StatusOK, struct {
		Records  []*account `json:"records"`
		Metadata metadata   `json:"_metadata"`
	}{all[from:min(from+size, len(all))], metadata{int(number), size, (len(all) + size - 1) / size, len(all)}})
}

func (s *Server) selectAccounts(filters []helix.Filter, orderBy string, descending bool) []*account {
	key := fmt.Sprintf("%q %s %t", filters, orderBy, descending)
	if last := s.tenant.last; last != nil && last.key == key && s.cfg.Mode.SearchLag == 0 {
		return last.accounts
	}
	now := s.cfg.Now()
	found := []*account{}
	for _, a := range s.tenant.accounts {
		misses := func(f helix.Filter) bool { return !s.matches(a, f) }
		if !now.Before(a.listedFrom) && (!s.cfg.Mode.HideDeactivated || a.Status == "ENABLE") && !slices.ContainsFunc(filters, misses) {
			found = append(found, a)
		}
	}
	field := fields[orderBy]
	slices.SortStableFunc(found, func(a, b *account) int { return strings.Compare(field(a), field(b)) })
	if descending {
		slices.Reverse(found)
	}
	s.tenant.last = &selection{key, found}
	return found
}

func (s *Server) matches(a *account, f helix.Filter) bool {
	have := fields[f.Field](a)
	return slices.ContainsFunc(f.Values, func(want string) bool {
		switch {
		case s.cfg.Mode.Match == MatchExact, f.Field == "type":
			return have == want
		case s.cfg.Mode.Match == MatchIgnoreCase:
			return strings.EqualFold(have, want)
		}
		return strings.Contains(strings.ToLower(have), strings.ToLower(want))
	})
}
