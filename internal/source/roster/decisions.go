package roster

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/helixprov/helixprov/internal/text/sheet"
)

// Decision is a row of a certification's list, as someone has filled it in.
// One without a Problem has an Account or a UserID.
type Decision struct {
	Line    int
	Account string // a login
	UserID  string // empty if a spreadsheet has rounded it
	Word    string // as it was typed, and empty if nothing was
	Note    string

	// Problem says why the row cannot be used.
	Problem string
}

var decisionList = listKind{
	needs:  "the columns decision, and account or user_id",
	rows:   "decisions",
	fields: map[string]string{"account": fieldAccount, "userid": fieldUserID, "decision": fieldDecision, "note": fieldNote},
	enough: func(c columns) bool { return c.has(fieldDecision) && (c.has(fieldAccount) || c.has(fieldUserID)) },
}

// ReadDecisions reads a certification's list after a spreadsheet has saved it, in any
// form that a roster can have. It returns notes on the choices that were made.
func ReadDecisions(data []byte, encoding string) (decisions []Decision, notes []string, err error) {
	f, err := decisionList.read(data, encoding)
	if err != nil {
		return nil, nil, err
	}
	f.markShifted()
	longIDsKept := slices.ContainsFunc(f.rows, func(r row) bool {
		id := userIDIn(r, f.columns)
		return allDigits(id) && len(id) > keptDigits && !mayBeRounded(id)
	})
	for _, r := range f.rows {
		decisions = append(decisions, f.decision(r, longIDsKept))
	}
	return decisions, f.notes, nil
}

func (f list) decision(r row, longIDsKept bool) Decision {
	text := func(field string) string { return sheet.Text(f.columns.in(r, field)) }
	d := Decision{Line: r.line, Account: plainAccount(text(fieldAccount)), UserID: userIDIn(r, f.columns), Word: text(fieldDecision), Note: text(fieldNote), Problem: r.problem}
	named := d.Account != "" || d.UserID != ""
	if rounded(d.Account) {
		d.Account = ""
	}
	// A true id can end in a zero too. It is believed only if it is needed, and other long ones are whole.
	if surelyRounded(d.UserID) || mayBeRounded(d.UserID) && (d.Account != "" || !longIDsKept) {
		d.UserID = ""
	}
	switch {
	case d.Problem != "":
	case slices.ContainsFunc([]string{d.Account, d.UserID, d.Word, d.Note}, failedFormula):
		d.Problem = problemFormula
	case !named:
		d.Problem = "it has neither an account nor a user_id"
	case d.Account == "" && d.UserID == "":
		d.Problem = problemRounded
	case strings.ContainsFunc(d.Account+d.UserID, unicode.IsControl):
		d.Problem = "the account has a line break or another control character"
	case r.cutOff && d.UserID == "" && f.columns[fieldAccount].index == len(r.cells)-1: // the start of one login can be another
		d.Problem = "the file ends with its account, and may have been cut off; if it is whole, end it with a line break"
	case d.Word == "":
		d.Problem = f.strayWord(r)
	}
	return d
}

// strayWord says if a decision is a column off, where it would pass for silence.
func (f list) strayWord(r row) string {
	at := f.columns[fieldDecision].index
	for _, i := range []int{at - 1, at + 1} {
		if i >= 0 && i < min(len(r.cells), len(f.header)) && slices.Contains([]string{"keep", "remove"}, strings.ToLower(r.cells[i])) {
			return fmt.Sprintf("it has no decision, and %q under %q; its cells may have shifted", r.cells[i], f.header[i])
		}
	}
	return ""
}

// markShifted fails the rows that have lost or gained a separator. Some programs leave out the
// blank cells at the end of every row, or of a run of rows, so only a width that stands alone counts.
func (f list) markShifted() {
	width := len(f.header)
	padded := slices.ContainsFunc(f.rows, func(r row) bool { return r.cells[len(r.cells)-1] == "" })
	ragged := 0
	for _, r := range f.rows {
		ragged += count(len(r.cells) < width)
	}
	for i, r := range f.rows {
		n := len(r.cells)
		alone := (i == 0 || len(f.rows[i-1].cells) != n) && (i == len(f.rows)-1 || len(f.rows[i+1].cells) != n)
		switch {
		case r.problem != "":
		case slices.ContainsFunc(r.cells, f.hasRowInside):
			f.rows[i].problem = "a quoted value runs over what looks like further rows, which were not read; a quotation mark may be stray"
		case n == width || !alone:
		case n < width && r.cutOff && (padded || ragged == 1 || n <= f.columns[fieldDecision].index):
			f.rows[i].problem = wrongWidth(r, width) + "; the file ends there, and may have been cut off"
		case padded:
			f.rows[i].problem = wrongWidth(r, width)
		}
	}
}

// hasRowInside tells rows that two stray quotation marks have swallowed from a note of several lines.
func (f list) hasRowInside(cell string) bool {
	_, rest, _ := strings.Cut(cell, "\n")
	for line := range strings.Lines(rest) {
		for _, separator := range []string{",", ";", "\t", "|"} {
			cells := strings.Split(strings.TrimSpace(line), separator)
			if len(cells) >= max(len(f.header)-2, 3) && slices.ContainsFunc(cells, func(c string) bool { return isAddress(c) || isLong(c) || rounded(c) }) {
				return true
			}
		}
	}
	return false
}

// keptDigits is how many of a number's digits a spreadsheet keeps. Helix's ids have at least as many.
const keptDigits = 15

// formatted is a whole number as a cell's format may show it.
var formatted = regexp.MustCompile(`^(\d{1,3}(?:[,. '’]\d{3})+|\d+)(?:[.,]00?)?$`)

func userIDIn(r row, c columns) string {
	id := plainID(c.in(r, fieldUserID))
	if placeholder(id) {
		return ""
	}
	if parts := formatted.FindStringSubmatch(id); parts != nil {
		return strings.Join(strings.FieldsFunc(parts[1], separates), "")
	}
	return id
}

func isLong(id string) bool { return len(id) >= keptDigits && allDigits(id) }

// surelyRounded also knows 2.23607E+14 once it was opened and saved as 223607000000000.
func surelyRounded(id string) bool {
	return rounded(id) || isLong(id) && strings.HasSuffix(id, "000000")
}

func mayBeRounded(id string) bool {
	return isLong(id) && len(id) > keptDigits && strings.Trim(id[keptDigits:], "0") == ""
}
