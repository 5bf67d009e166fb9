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

var linkFinder = finder{needs: "the columns person_id and account", fields: func(key string) []string {
	return map[string][]string{headerKey("person_id"): {fieldID}, fieldAccount: {fieldAccount}}[key]
}}

// ReadLinks reads a file with the columns person_id and account, in any form that
// a roster can have. It returns notes on the choices that were made.
func ReadLinks(data []byte, encoding string) (links []Link, notes []string, err error) {
	t, rows, err := load(data, encoding, linkFinder)
	if err != nil {
		return nil, nil, err
	}
	columns := map[string][]column{}
	for i, header := range t.header {
		for _, field := range linkFinder.of(header) {
			columns[field] = append(columns[field], column{index: i})
		}
	}
	switch {
	case len(columns[fieldID]) != 1 || len(columns[fieldAccount]) != 1:
		return nil, nil, fmt.Errorf("the file needs %s, once each, and has %s", linkFinder.needs, quoted(t.header))
	case len(rows) == 0:
		return nil, nil, errors.New("the file has a header and no links")
	}
	for _, r := range rows {
		links = append(links, linkIn(r, columns[fieldID][0], columns[fieldAccount][0], len(t.header)))
	}
	return links, t.notes, nil
}

func linkIn(r row, id, account column, width int) Link {
	link := Link{Line: r.line, PersonID: plainID(id.in(r.cells)), Account: plainID(strings.TrimPrefix(account.in(r.cells), "mailto:")), Problem: r.problem}
	switch {
	case link.Problem != "":
	case len(r.cells) > width && !tidy(r.cells[width:]):
		link.Problem = fmt.Sprintf("it has %d cells, and the header %d", len(r.cells), width)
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
