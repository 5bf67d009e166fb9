package console

import (
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/helixprov/helixprov/internal/admin/operate"
)

// maxQuery is longer than any address.
const maxQuery = 320

type peopleView struct {
	Query   string
	Matches []matchView
	More    bool
}

type matchView struct {
	Name, Path, Email, Department, Standing, Login string
}

var peoplePage = newPage[peopleView]("people.html")

func (v *visit) people() error {
	page := peopleView{Query: strings.TrimSpace(v.query("q"))}
	if page.Query == "" {
		return peoplePage.show(v, "People", page)
	}
	if utf8.RuneCountInString(page.Query) > maxQuery || !utf8.ValidString(page.Query) {
		return problem{http.StatusBadRequest, "That cannot be searched for", "Give one person's name, address, login or staff number.", toSearch}
	}
	found, err := operate.Search(v.ctx, v.ledger, page.Query)
	if err != nil {
		return err
	}
	for _, r := range found.Records {
		m := operate.MatchOf(r, v.now())
		view := matchView{nameOf(r, v.now()), personPath(m.ID, "", nil), m.Email, r.Position(v.now()).Department, standing(m.Standing), ""}
		if m.Account != nil {
			view.Login = m.Account.PrincipalID
		}
		page.Matches = append(page.Matches, view)
	}
	page.More = found.More
	return peoplePage.show(v, "People", page)
}

// standing puts the two of the tool's that need its manual in plain words.
func standing(text string) string {
	switch text {
	case "no onboard received":
		text = "not known to have joined"
	case "outside the scope":
		text = "not entitled to an account"
	}
	return capital(short(text))
}
