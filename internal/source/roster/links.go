package roster

import (
	"strings"
	"unicode"
)

// Link is a row of a file that says which account is whose.
type Link struct {
	Line     int
	PersonID string
	Account  string // a user id, a login or an address

	// Problem says why the row cannot be used.
	Problem string
}

var linkList = listKind{
	needs:  "the columns person_id and account",
	rows:   "links",
	fields: map[string]string{"personid": fieldID, "account": fieldAccount},
	enough: func(c columns) bool { return c.has(fieldID) && c.has(fieldAccount) },
}

// ReadLinks reads a file with the columns person_id and account, in any form that
// a roster can have. It returns notes on the choices that were made.
func ReadLinks(data []byte, encoding string) (links []Link, notes []string, err error) {
	f, err := linkList.read(data, encoding)
	if err != nil {
		return nil, nil, err
	}
	for _, r := range f.rows {
		links = append(links, linkIn(r, f.columns))
	}
	return links, f.notes, nil
}

func linkIn(r row, c columns) Link {
	link := Link{Line: r.line, PersonID: plainID(c.in(r, fieldID)), Account: plainAccount(c.in(r, fieldAccount)), Problem: r.problem}
	switch {
	case link.Problem != "":
	case placeholder(link.PersonID) || placeholder(link.Account):
		link.Problem = "it needs both a person_id and an account"
	case failedFormula(link.PersonID) || failedFormula(link.Account):
		link.Problem = problemFormula
	case strings.ContainsFunc(link.PersonID, unicode.IsControl):
		link.Problem = "the id has a line break or another control character"
	case rounded(link.PersonID) || rounded(link.Account):
		link.Problem = problemRounded
	}
	return link
}
