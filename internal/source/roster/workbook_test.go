package roster_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"github.com/helixprov/helixprov/internal/source/roster"
)

// workbook has a cover sheet, a title, date cells, and ids whose zeros are a format.
func workbook(t testing.TB, from1904 bool) []byte {
	book := excelize.NewFile()
	on := func(year, month, day int) time.Time {
		return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	}
	_, sheetErr := book.NewSheet("Staff")
	padded, styleErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("00000")})
	header := strings.Split(strings.Split(clean, "\n")[0], ",")
	var data bytes.Buffer
	if err := errors.Join(sheetErr, styleErr,
		book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
		book.SetCellValue("Sheet1", "A1", "Confidential"),
		book.SetCellValue("Staff", "A1", "Headcount"),
		book.SetSheetRow("Staff", "A3", &header),
		book.SetSheetRow("Staff", "A4", &[]any{417, "Zoë", "Müller", "zoe.muller@corp.example", "IT", on(2021, 4, 19), nil, "Active"}),
		book.SetSheetRow("Staff", "A6", &[]any{"00118", "Priya", "Rao", "priya.rao@corp.example", "Sales", on(2016, 11, 3), on(2024, 5, 6), "Terminated"}),
		book.SetCellStyle("Staff", "A4", "A4", padded),
		book.Write(&data),
	); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestAWorkbookReadsLikeACleanFile(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		if diff := cmp.Diff(cleanPeople, people(string(workbook(t, from1904)), roster.Options{})); diff != "" {
			t.Errorf("days from 1904: %t (-want +got):\n%s", from1904, diff)
		}
	}
}

func TestTheSizeLimitCountsWhatAWorkbookUnpacksTo(t *testing.T) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/sharedStrings.xml", Method: zip.Deflate, UncompressedSize64: 101_000_000})
	if err := errors.Join(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	if got := people(data.String(), roster.Options{}); !strings.Contains(got[0], "limit of 100 MB") {
		t.Error(got)
	}
	if _, err := roster.Read(make([]byte, 250_000_001), roster.Options{}); err == nil || !strings.Contains(err.Error(), "limit of 250 MB") {
		t.Error(err)
	}
}
