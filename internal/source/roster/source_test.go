package roster_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/source/roster"
)

func TestASourceInheritsWhatItDoesNotSet(t *testing.T) {
	parent := roster.Options{DateOrder: "mdy", Encoding: "windows-1252", Columns: []string{"id=Badge", "ignore=End Date"}}
	sources, err := roster.ParseSources("plain, de (Date Order=dmy; id=Nr, intern;),pl(encoding=windows-1250;date_order=)", parent)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]roster.Options{
		"":      parent,
		"plain": {Source: "plain", DateOrder: "mdy", Encoding: "windows-1252", Columns: parent.Columns},
		"de":    {Source: "de", DateOrder: "dmy", Encoding: "windows-1252", Columns: []string{" id=Nr, intern"}},
		"pl":    {Source: "pl", Encoding: "windows-1250", Columns: parent.Columns},
	} {
		if got, err := sources.Options(name); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%q: got %+v, %v", name, got, err)
		}
	}
	if _, err := sources.Options("DE"); !strings.Contains(fmt.Sprint(err), "which has plain, de, pl") {
		t.Errorf("another letter case gives %v", err)
	}
}

func TestABadListOfSourcesNamesItsFault(t *testing.T) {
	for text, want := range map[string]string{
		"a b": "commas between", "a;b": "commas between", "a,": "commas between", "a:b": "commas between", "a/b": "commas between",
		"a(id=Nr": "commas between", "a(id=Nr (new))": "commas between",
		"sub,sub": "must differ", "sub-1,SUB1": "must differ",
		"a,b(date-order=ymd)": "the source b", "a(encoding=klingon)": "the source a", "a(dmy)": `"dmy" is not a column`,
	} {
		sources, err := roster.ParseSources(text, roster.Options{})
		if err == nil {
			err = sources.Check()
		}
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestAnIDGetsItsSourcesPrefixOnce(t *testing.T) {
	const file = `Employee ID,First Name,Last Name,Work Email
007,Ada,Roe,ada@sub.example
sub:007,Ada,Roe,ada@sub.example
sub:8,Bo,Roe,bo@sub.example
acme:9,Cy,Roe,cy@sub.example
,Di,Roe,di@sub.example
`
	read, err := roster.Read([]byte(file), roster.Options{Source: "sub"})
	var ids []string
	for _, r := range read.Records {
		ids = append(ids, r.ID)
	}
	if want := []string{"sub:007", "sub:8", "sub:acme:9", ""}; err != nil || !cmp.Equal(ids, want) {
		t.Errorf("got %q, %v", ids, err)
	}
}
