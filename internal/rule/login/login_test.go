package login_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/rule/login"
)

func TestLoginsAreLowerCaseASCII(t *testing.T) {
	for _, c := range []struct{ pattern, first, last, want string }{
		{"{f}{last}", "Ines", "Faber", "ifaber"},
		{"{first}.{last}", "Zoë Ann", "O'Brien-Groß", "zoeann.obrien-gross"},
		{"{f}{last}", "Łukasz", "Søndergård", "lsondergard"},
		{"{f}{last}", "Ирина", "Петрова", "ipetrova"},
		{"{first}{last}", "E\u0301va", "Nguyễn", "evanguyen"},
		{"{last}", "x", "王", "wang"},
		{"{last}", "x", "{email}", "email"},
		{"U-{id}", "", "", "u-007"},
		{"{email}", "", "", "ines.faber+hr@corp.example"},
		{"{f}{last}", "Ines", "☃ -", ""},
	} {
		pattern, err := login.Parse(c.pattern)
		if err != nil {
			t.Fatal(err)
		}
		got, err := pattern.For(login.Person{ID: "007", Email: "Inès.Faber+HR@Corp.example", FirstName: c.first, LastName: c.last})
		if got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

func TestASourcesNameStaysInALoginWithoutItsColon(t *testing.T) {
	pattern, _ := login.Parse("{id}")
	if got, err := pattern.For(login.Person{ID: "SUB:0123"}); got != "sub0123" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestBadPatternsAreRefused(t *testing.T) {
	for _, pattern := range []string{"", "admin", "{name}", "{first} {last}", "{First}", "{f}{last"} {
		if _, err := login.Parse(pattern); err == nil {
			t.Errorf("%q was accepted", pattern)
		}
	}
}

func TestANumberGoesBeforeTheDomain(t *testing.T) {
	if got := login.Number("ifaber@corp.example", 2); got != "ifaber2@corp.example" {
		t.Errorf("got %q", got)
	}
}
