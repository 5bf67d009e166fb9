package roster_test

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/helixprov/helixprov/internal/source/roster"
	safe "github.com/helixprov/helixprov/internal/text/sheet"
)

const longNote = "- left, says \"HR\";\n=no successor"

func filledIn() string {
	var text strings.Builder
	w := safe.NewWriter(&text, "account", "user_id", "person_id", "name", "department", "decider", "decision", "decided_by", "note")
	w.Row("zoë", "223606797749979", "E1", "Müller, Zoë", "IT", "ines@corp.example", "Keep", "", "")
	w.Row("+ops", "173205080756887", "", "", "", "operators", "", "", "")
	w.Row("nan", "1414213562373095", "E3", "Nan Rao", "Sales", "ines@corp.example", "remove", "", longNote)
	_ = w.Flush()
	return text.String()
}

func TestDecisionsReadAlikeHoweverTheyWereSaved(t *testing.T) {
	want := []roster.Decision{
		{Account: "zoë", UserID: "223606797749979", Word: "Keep"},
		{Account: "+ops", UserID: "173205080756887"},
		{Account: "nan", UserID: "1414213562373095", Word: "remove", Note: longNote},
	}
	plain := strings.TrimPrefix(filledIn(), "\uFEFF")
	separated := func(s string) string { return strings.ReplaceAll(strings.ReplaceAll(plain, ",", s), s+" ", ", ") }
	for name, text := range map[string]string{
		"as written":             filledIn(),
		"semicolons and 1252":    encoded(charmap.Windows1252, separated(";")),
		"Excel's Unicode text":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), separated("\t")),
		"a title and blank rows": "Accounts, Q1\r\n,,,\r\n" + strings.Replace(plain, "Keep,,\r\n", "Keep,,\r\n,,,,,,,,\r\n\r\n", 1),
		"no blank last cells":    strings.NewReplacer(",,,\r\n", "\r\n", ",,\r\n", "\r\n").Replace(plain),
		"a Macintosh's rows":     strings.NewReplacer("\r\n'=", "\n'=", "\r\n", "\r").Replace(plain),
		"no last line break":     strings.TrimSpace(plain),
		"a repeated header":      plain + plain[:strings.Index(plain, "\n")+1],
		"formatted ids":          strings.NewReplacer("223606797749979", `"223,606,797,749,979.00"`, "173205080756887", "'173205080756887").Replace(plain),
	} {
		got, _, err := roster.ReadDecisions([]byte(text), "")
		for i := range got {
			got[i].Line = 0
		}
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Errorf("%s: %v (-want +got):\n%s", name, err, diff)
		}
	}
}

func TestDecisionsInAWorkbookReadAsTheyAreShown(t *testing.T) {
	book := excelize.NewFile()
	padded, styleErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("00000")})
	var data bytes.Buffer
	if err := errors.Join(styleErr,
		book.SetSheetRow("Sheet1", "A2", &[]any{"Decision", "User ID", "Account", "Mine", "Note"}),
		book.SetSheetRow("Sheet1", "A3", &[]any{"keep", 223606797749979, 417, "#N/A"}),
		book.SetSheetRow("Sheet1", "A5", &[]any{true, 1414213562373090, "ines", nil, "a\nb"}),
		book.SetCellStyle("Sheet1", "C3", "C3", padded),
		book.Write(&data),
	); err != nil {
		t.Fatal(err)
	}
	got, _, err := roster.ReadDecisions(data.Bytes(), "")
	want := []roster.Decision{{Line: 3, Account: "00417", UserID: "223606797749979", Word: "keep"}, {Line: 5, Account: "ines", Word: "TRUE", Note: "a\nb"}}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("%v (-want +got):\n%s", err, diff)
	}
}

func TestADamagedDecisionIsNamedAndNeverGuessed(t *testing.T) {
	const ids, wide = "account,user_id,decision\n", "account,name,decider,decision,decided_by,note\n"
	const whole = "ana,Ana,bo@corp.example,keep,,\n"
	for _, c := range []struct{ text, want string }{
		{ids + "ines,2.23607E+14, keep \n", "2 ines//keep"},
		{ids + "ines,\"2,23607E+14\",keep\n", "2 ines//keep"},
		{ids + "ines,223607000000000,keep\n", "2 ines//keep"},
		{ids + "ines,14142135623730900,keep\n", "2 ines//keep"},
		{ids + "ines,223606797749970,keep\n", "2 ines/223606797749970/keep"},
		{ids + "1.23457E+11,223606797749979,keep\n", "2 /223606797749979/keep"},
		{ids + "mailto:ines@corp.example,-,maybe\n", "2 ines@corp.example//maybe"},
		{ids + ",2.23607E+14,keep\n", "2: a spreadsheet has rounded"},
		{"user_id,decision\n1414213562373090,keep\n", "2: a spreadsheet has rounded"},
		{"user_id,decision\n1414213562373090,keep\n1732050807568877,keep\n", "2 /1414213562373090/keep|3 /1732050807568877/keep"},
		{ids + ",,remove\n", "2: it has neither"},
		{ids + "ines,,#N/A\n", "2: a formula"},
		{ids + "#REF!,223606797749979,keep\n", "2: a formula"},
		{ids + "\"in\nes\",,keep\n", "2: the account has a line break"},
		{wide + whole + "ines,Faber, Ines,bo@corp.example,keep,,\n", "2 ana//keep|3: it has 7 cells"},
		{wide + "ines,Ines,bo@corp.example,remove,,left, in May\n", "2: it has 7 cells"},
		{wide + "ines,Inesbo@corp.example,remove,,\n" + whole, "2: it has 5 cells, and the header 6|3 ana//keep"},
		{wide + "ines,Ines,remove,,,\n", `2: it has no decision, and "remove" under "decider"`},
		{wide + whole + "bo,Bo,,keep\ncy,Cy,,keep\n", "2 ana//keep|3 bo//keep|4 cy//keep"},
		{wide + whole + "ines,Ines,bo@corp.example,remove", "2 ana//keep|3: it has 4 cells, and the header 6; the file ends there"},
		{wide + "ines,Ines,,remove,,\"left\n", "2: a quotation mark is not closed"},
		{wide + "ines,Ines,,remove,,\"left\nana,Ana,bo@corp.example,keep,,ok\"\n", "2: a quoted value runs over"},
		{"decision,account\nremove,ines", "2: the file ends with its account"},
		{"account,decision\nines,remove", "2 ines//remove"},
		{ids, "the file has a header and no decisions"},
		{"account,user_id,note\nines,1,keep\n", "the file needs the columns decision, and account or user_id"},
		{"name,decision,note\nInes,keep,\n", "the file needs"},
		{"account,decision,Decision\nines,keep,remove\n", "the file needs"},
		{"ines,keep\n", "no header was found"},
	} {
		decisions, _, err := roster.ReadDecisions([]byte(c.text), "")
		var lines []string
		exact := err == nil
		for _, d := range decisions {
			if exact = d.Problem == ""; exact {
				lines = append(lines, fmt.Sprintf("%d %s/%s/%s", d.Line, d.Account, d.UserID, d.Word))
			} else {
				lines = append(lines, fmt.Sprintf("%d: %s", d.Line, d.Problem))
			}
		}
		got := strings.Join(lines, "|")
		if err != nil {
			got = err.Error()
		}
		if exact && got != c.want || !strings.HasPrefix(got, c.want) {
			t.Errorf("%q gave %q, want %q", c.text, got, c.want)
		}
	}
}

// checkDecisions is part of FuzzRead, since `make fuzz` runs one fuzzer a package.
func checkDecisions(t *testing.T, data []byte) {
	decisions, _, _ := roster.ReadDecisions(data, "")
	for _, d := range decisions {
		if d.Problem == "" && (d.Line < 1 || d.Account+d.UserID == "") {
			t.Fatalf("a usable decision names no line or no account: %+v", d)
		}
	}
}
