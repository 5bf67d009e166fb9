package roster

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxUnpacked is about 200,000 rows of ten columns. The library holds all of a workbook, several times over.
const maxUnpacked = 100_000_000

// maxCells bounds what a sparse sheet can grow to in memory.
const maxCells = 25_000_000

func openWorkbook(data []byte, f finder) (t table, err error) {
	if err := checkUnpackedSize(data); err != nil {
		return table{}, err
	}
	var rows []row
	var refusal error
	err = func() (err error) {
		// The library can panic on a damaged file, with a value that may quote it.
		defer func() {
			if recover() != nil {
				err = errors.New("it is damaged")
			}
		}()
		book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
		if err != nil {
			return err
		}
		defer func() { _ = book.Close() }()
		t, rows, refusal = readWorkbook(book, f)
		return nil
	}()
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return table{}, fmt.Errorf("this is not a readable .xlsx workbook: %s", cause)
	}
	t.rows = func(yield func(row, error) bool) {
		for _, r := range rows {
			if !yield(r, nil) {
				return
			}
		}
	}
	return t, refusal
}

// checkUnpackedSize can trust the stated sizes, since reading past one fails.
func checkUnpackedSize(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("this is not a readable .xlsx workbook: %w", err)
	}
	var size uint64
	for _, file := range archive.File {
		if size += min(file.UncompressedSize64, maxUnpacked+1); size > maxUnpacked {
			return errors.New("unpacked, the workbook is larger than the limit of 100 MB; save it as CSV")
		}
	}
	return nil
}

// readWorkbook reads the first visible sheet that has a header.
func readWorkbook(book *excelize.File, f finder) (t table, rows []row, err error) {
	var sheet string
	var header row
	for _, name := range book.GetSheetList() {
		visible, _ := book.GetSheetVisible(name)
		switch found, score := findHeader(sheetRows(book, name, true), f); {
		case !visible:
		case score == 0:
			if header.cells == nil {
				header = found
			}
		case sheet == "":
			sheet, header, t.notes = name, found, append(t.notes, fmt.Sprintf("the sheet %q was read", name))
		default:
			t.notes = append(t.notes, fmt.Sprintf("the sheet %q looks like a roster too, and was not read", name))
		}
	}
	if sheet == "" {
		return t, nil, f.missing(header.cells)
	}
	t.header, t.workbook = header.cells, true
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return t, nil, err
	}
	t.from1904 = properties.Date1904 != nil && *properties.Date1904

	for r, err := range f.below(header, sheetRows(book, sheet, true)) {
		if err != nil {
			return t, nil, err
		}
		if tidy(r.cells) {
			continue
		}
		// A sheet's cells cannot shift, and it stores no blank ones at the end of a row.
		cells := make([]string, len(header.cells))
		copy(cells, r.cells)
		if rows = append(rows, row{line: r.line, cells: cells}); len(rows) > MaxRows {
			return t, nil, errTooManyRows
		}
		if len(rows)*len(cells) > maxCells {
			return t, nil, errors.New("the sheet has more than the limit of 25 million cells")
		}
	}
	t.dateCells, err = restoreShown(book, sheet, header.cells, rows, f)
	return t, rows, err
}

// sheetRows gives the stored values with raw, so that a date is a count of
// days, whatever its format. Otherwise it gives what a person would see.
func sheetRows(book *excelize.File, sheet string, raw bool) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		rows, err := book.Rows(sheet)
		if err != nil {
			yield(row{}, err)
			return
		}
		defer func() { _ = rows.Close() }()
		for line := 1; rows.Next(); line++ {
			cells, err := rows.Columns(excelize.Options{RawCellValue: raw})
			if !yield(row{line: line, cells: cells}, err) {
				return
			}
		}
		if err := rows.Error(); err != nil {
			yield(row{}, err)
		}
	}
}
