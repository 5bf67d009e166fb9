package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/proof"
)

var plainSpaces = strings.NewReplacer("\u00A0", " ", "\u202F", " ")

// clean takes from a cell what nobody can see, and composes its accents.
func clean(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r >= 0xAD && unicode.Is(unicode.Cf, r) })
	if strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxASCII }) {
		return norm.NFC.String(plainSpaces.Replace(cell))
	}
	return cell
}

// placeholder reports whether a cell is a way to write "nothing".
func placeholder(cell string) bool {
	return cell == "" || len(cell) <= 4 && slices.Contains([]string{"-", "--", "–", "—", "n/a", "na", "null", "none", "nan"}, strings.ToLower(cell))
}

// failedFormula reports whether a cell is what a spreadsheet shows when a formula has no result.
func failedFormula(cell string) bool {
	return strings.HasPrefix(cell, "#") && slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#NULL!", "#NUM!", "#DIV/0!", "#SPILL!", "#ERROR!", "#NV"}, cell)
}

func (l *layout) cell(field string, cells []string) string {
	if found := l.fields[field]; found != nil {
		return found[0].in(cells)
	}
	return ""
}

// record reads a row. conflict is set if its columns disagree, and is then its Problem too.
func (l *layout) record(from row, dates *calendar) (r employee.Record, conflict string) {
	r = employee.Record{Line: from.line, Problem: from.problem, Position: l.position(from.cells)}
	cells := from.cells
	fail := func(problem string) { r.Problem = cmp.Or(r.Problem, problem) }

	r.ID, r.Email = plainID(l.cell(fieldID, cells)), strings.TrimPrefix(l.cell(fieldEmail, cells), "mailto:")
	var marks []string
	var nameDoubt, statusDoubt, statusConflict string
	r.FirstName, r.LastName, nameDoubt = l.name(cells, r.Email, &marks)
	r.Status, statusDoubt, statusConflict = l.status(cells, marks)
	// The mark can stay on someone who was hired after all.
	rescinded := r.Status != employee.Active && r.Status != employee.OnLeave && slices.ContainsFunc(l.rescinds, func(c column) bool { return truth[strings.ToLower(c.in(cells))] })
	if rescinded {
		r.Status = employee.Terminated
	}
	fail(checkIdentity(&r, cells))
	if slices.ContainsFunc(l.addressKinds, func(c column) bool { return words().private.MatchString(headerKey(c.in(cells))) }) {
		r.Email = ""
	}

	start, errStart := l.start(from, dates)
	ends, conflict, errEnd := l.ends(from, dates, r.Status)
	r.Report(proof.Employment{Start: start, Ends: ends, Status: r.Status, NoShow: rescinded, Leaver: l.announcesLeave(cells), TakenBack: l.takesBack(cells)})
	r.Unexplained = l.workday
	if err := cmp.Or(errStart, errEnd); err != nil {
		fail(err.Error())
	}
	switch ends := r.Ends(); {
	case !ends && !r.Status.Off():
		if conflict = statusConflict; nameDoubt != "" && l.partOfName != "" {
			conflict, nameDoubt = l.partOfName, ""
		}
		fail(cmp.Or(statusDoubt, nameDoubt))
	case nameDoubt != "" && (!r.Status.Off() || ends): // a guess must not become the account's name while they stay
		r.FirstName, r.LastName = "", ""
	}
	if conflict = cmp.Or(conflict, l.rivalDates(from, dates, r)); r.Problem != "" {
		conflict = ""
	}
	fail(conflict)

	r.Attributes = employee.Attributes{Names: l.names, Values: make([]string, 0, len(l.attributes))}
	for _, i := range l.attributes {
		if i < len(cells) {
			r.Attributes.Values = append(r.Attributes.Values, cells[i])
		}
	}
	return r, conflict
}

// checkIdentity says what is wrong with a record's id, name or address, and clears what is nothing.
func checkIdentity(r *employee.Record, cells []string) (problem string) {
	switch {
	case placeholder(r.ID):
		r.ID, problem = "", "it has no id"
	case failedFormula(r.ID):
		r.ID, problem = "", fmt.Sprintf("the id is %s, from a formula that failed", r.ID)
	case rounded(r.ID):
		problem = fmt.Sprintf("the id %.40q was rounded by a spreadsheet; export it again, with the column as text", r.ID)
	case strings.ContainsFunc(r.ID+r.FirstName+r.LastName, unicode.IsControl):
		problem = "the id or a name has a line break or another control character"
	}
	if placeholder(r.Email) {
		r.Email = ""
	} else if !isAddress(r.Email) {
		problem = cmp.Or(problem, fmt.Sprintf("%.80q is not one address", r.Email))
	}
	if problem+r.Problem != "" && !isAddress(r.Email) {
		if i := slices.IndexFunc(cells, isAddress); i >= 0 {
			r.Email = cells[i] // the cells may have shifted, and the address is taken all the same
		}
	}
	return problem
}
