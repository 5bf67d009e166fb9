package roster

import (
	"errors"
	"fmt"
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

const fieldAccount = "account"

var errNoLinkHeader = fmt.Errorf("no header with the columns person_id and account was found in the first %d rows", headerRows)

// ReadLinks reads a file with the columns person_id and account, in any form that
// a roster can have. It returns notes on the choices that were made.
func ReadLinks(data []byte, encoding string) (links []Link, notes []string, err error) {
	names := vocabulary{missing: errNoLinkHeader, meanings: map[string]meaning{headerKey("person_id"): {field: fieldID}, fieldAccount: {field: fieldAccount}}}
	t, err := open(data, encoding, names)
	if err != nil {
		return nil, nil, err
	}
	var rows []row
	for r, err := range t.rows {
		if err != nil {
			return nil, nil, err
		}
		if blank := tidy(r.cells); blank && r.problem == "" || t.layout.repeatedBy(r.cells) {
			continue
		}
		if rows = append(rows, r); len(rows) > MaxRows {
			return nil, nil, errTooManyRows
		}
	}
	if len(rows) == 0 {
		return nil, nil, errors.New("the file has a header and no links")
	}
	for _, r := range rows {
		links = append(links, t.layout.link(r))
	}
	return links, t.notes, nil
}

func (l layout) link(r row) Link {
	cell := func(field string) string {
		if at := l.fields[field]; at != nil && at[0] < len(r.cells) {
			return r.cells[at[0]]
		}
		return ""
	}
	link := Link{Line: r.line, PersonID: plainID(cell(fieldID)), Account: plainID(strings.TrimPrefix(cell(fieldAccount), "mailto:")), Problem: r.problem}
	switch {
	case link.Problem != "":
	case len(r.cells) > len(l.columns) && !tidy(r.cells[len(l.columns):]):
		link.Problem = fmt.Sprintf("it has %d cells, and the header %d", len(r.cells), len(l.columns))
	case placeholder(link.PersonID) || placeholder(link.Account):
		link.Problem = "it needs both a person_id and an account"
	case failedFormula(link.PersonID) || failedFormula(link.Account):
		link.Problem = "a formula in it has failed"
	case strings.ContainsFunc(link.PersonID, unicode.IsControl):
		link.Problem = "the id has a line break or another control character"
	case rounded(link.PersonID) || rounded(link.Account):
		link.Problem = "a spreadsheet has rounded a long id; format the column as text, and enter it again"
	}
	return link
}
