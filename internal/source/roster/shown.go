package roster

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// restorer chooses between what a cell stores, which is a number, and what it shows.
type restorer func(stored, shown string) string

func asShown(_, shown string) string { return shown }

// asWord undoes only the turning of the word True into a 1. A scope may rest on how any other number reads.
func asWord(stored, shown string) string {
	if shown == "TRUE" || shown == "FALSE" {
		return shown
	}
	return stored
}

// asID keeps the leading zeros that only the cell's format has.
func asID(stored, shown string) string {
	if allDigits(stored) && strings.TrimLeft(shown, "0") == stored {
		return shown
	}
	return stored
}

var restorers = map[string]restorer{
	fieldID: asID, fieldFirst: asShown, fieldLast: asShown, fieldName: asShown, fieldPrefix: asShown, fieldSecond: asShown,
	"department": asWord, "location": asWord, "title": asWord,
}

// restoreShown gives ids and texts the form in which a person sees them, and returns the columns that show dates.
func restoreShown(book *excelize.File, sheet string, header []string, rows []row, f finder) (dated []int, err error) {
	type cell struct {
		column  int
		stored  *string
		restore restorer // nil if it only shows whether the column has dates
	}
	wanted := map[int][]cell{} // by line
	for i, name := range header[:min(len(header), maxColumns)] {
		var restore restorer
		if fields := f.of(name); slices.Contains(fields, fieldID) {
			restore = asID
		} else if len(fields) > 0 {
			restore = f.restorers[fields[0]]
		}
		for _, r := range rows {
			stored := &r.cells[i]
			if restore == nil && serialDay.MatchString(*stored) {
				wanted[r.line] = append(wanted[r.line], cell{i, stored, nil})
				break
			}
			if restore != nil && isNumber(*stored) {
				wanted[r.line] = append(wanted[r.line], cell{i, stored, restore})
			}
		}
	}
	for r, err := range sheetRows(book, sheet, false) {
		if err != nil || len(wanted) == 0 {
			return dated, err
		}
		for _, c := range wanted[r.line] {
			switch shown := (column{index: c.column}).in(r.cells); {
			case c.restore != nil:
				*c.stored = c.restore(*c.stored, shown)
			case isDate(shown) && !isNumber(shown):
				dated = append(dated, c.column)
			}
		}
		delete(wanted, r.line)
	}
	return dated, nil
}

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil
}
