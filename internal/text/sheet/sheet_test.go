package sheet_test

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/text/sheet"
)

func written(t *testing.T, cell string) string {
	var out strings.Builder
	w := sheet.NewWriter(&out, "a", "b")
	w.Row("x", cell)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
	if err != nil || len(rows) != 2 || rows[0][0] != "\uFEFFa" {
		t.Fatalf("wrote %q: %v", &out, err)
	}
	return rows[1][1]
}

func TestFormulasAreDefusedAndOtherTextIsKept(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@x": "'@x", "\u00A0 =1": "'\u00A0 =1", "\t=1": "'\t'=1", "＝1": "'＝1",
		"a;=1": "a;'=1", "a\n=1": "a\n'=1", "\x1b[2J": "\uFFFD[2J",
		"Zoë-Ann": "Zoë-Ann", "a=b@c": "a=b@c", "007": "007", "": "",
	} {
		if got := written(t, cell); got != want {
			t.Errorf("%q became %q, want %q", cell, got, want)
		}
	}
}

func FuzzNoCellIsAFormula(f *testing.F) {
	for _, seed := range []string{";\n=", "\r\r-", "\"=1", "\u200b@", "a\t\t+"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		got := written(t, cell)
		for part := range strings.FieldsFuncSeq(got, func(r rune) bool { return strings.ContainsRune(";\t\r\n", r) }) {
			if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@") == 0 {
				t.Fatalf("%q became %q", cell, got)
			}
		}
	})
}
