package scim_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/source/scim"
	"github.com/helixprov/helixprov/pkg/event"
)

const (
	coreSchema = "urn:ietf:params:scim:schemas:core:2.0:User"
	extension  = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"
)

const inesJSON = `{"userName":"CORP\\ines","externalId":"Ines1","name":{"givenName":"Inès","familyName":"Faber"},"title":"Planner","active":true,
	"emails":[{"type":"work","value":"ines@corp.example","primary":true},{"type":"home","value":"ines@home.example"}],
	"` + extension + `":{"department":"IT","manager":{"value":"m1"}}}`

func write(u scim.User, parse func([]byte) (scim.Change, error), body string) (scim.User, error) {
	change, err := parse([]byte(body))
	if err != nil {
		return u, err
	}
	return change.Apply(u)
}

func create(t testing.TB, body string) scim.User {
	t.Helper()
	u, err := write(scim.User{}, scim.ParseUser, body)
	if err != nil {
		t.Fatal(err)
	}
	return u
}

func patch(operations string) string { return `{"Operations":[` + operations + `]}` }

// shown is the JSON of some attributes, without the schemas.
func shown(t *testing.T, u scim.User, query string) string {
	t.Helper()
	q, err := scim.ParseQuery(query)
	if err != nil {
		t.Fatal(err)
	}
	_, fields, _ := strings.Cut(string(u.JSON(q.Selection)), "]")
	return strings.ReplaceAll(strings.TrimPrefix(fields[:len(fields)-1], ","), extension, "X")
}

func typeOf(err error) scim.ErrorType {
	if refusal, ok := errors.AsType[*scim.Error](err); ok {
		return refusal.Type
	}
	return scim.ErrorType(fmt.Sprint(err))
}

var patches = []struct{ operations, attributes, want string }{
	{`{"op":"Replace","path":"active","value":"False"}`, "active", `"active":false`},
	{`{"op":"Add","path":"Active","value":"FALSE"}`, "active", `"active":false`},
	{`{"op":"replace","value":{"active":false,"favouriteColour":7,"urn:x:y":{"a":1}}}`, "active", `"active":false`},
	{`{"op":"replace","path":"noSuch","value":1},{"op":"replace","path":"active","value":false}`, "active", `"active":false`},
	{`{"op":"replace","path":"` + coreSchema + `.active","value":false}`, "active", `"active":false`},
	{`{"op":"replace","path":"` + coreSchema + `","value":{"active":false}}`, "active", `"active":false`},
	{`{"op":"Add","path":"title","value":"Chief"}`, "title", `"title":"Chief"`},
	{`{"op":"Remove","path":"title"}`, "title", ``},
	{`{"op":"replace","path":"title","value":null}`, "title", ``},
	{`{"op":"replace","value":{"name.familyName":"Berg"}}`, "name", `"name":{"familyName":"Berg","givenName":"Inès"}`},
	{`{"op":"replace","value":{"name":{"familyName":"Berg"}}}`, "name", `"name":{"familyName":"Berg","givenName":"Inès"}`},
	{`{"op":"replace","value":{"` + extension + `:department":"Ops"}}`, extension + ":department", `"X":{"department":"Ops"}`},
	{`{"op":"add","value":{"` + extension + `":{"employeeNumber":7}}}`, "employeeNumber,department", `"X":{"employeeNumber":"7","department":"IT"}`},
	{`{"op":"remove","path":"` + extension + `"}`, extension, ``},
	{`{"op":"Add","path":"` + extension + `:manager","value":"m2"}`, "manager", `"X":{"manager":{"value":"m2"}}`},
	{`{"op":"Add","path":"manager","value":[{"$ref":"https://x.example/m2","value":"m2"}]}`, "manager.value", `"X":{"manager":{"value":"m2"}}`},
	{`{"op":"Add","path":"urn:ietf:params:scim:schemas:extension:Custom:2.0:User:cost_code","value":"9"}`, "title", `"title":"Planner"`},
	{`{"op":"Replace","path":"emails[type eq \"work\"].value","value":"b@corp.example"}`, "emails.value", `"emails":[{"value":"b@corp.example"},{"value":"ines@home.example"}]`},
	{`{"op":"Add","path":"phoneNumbers[type eq \"mobile\"].value","value":"+1 555"}`, "phoneNumbers", `"phoneNumbers":[{"value":"+1 555","type":"mobile"}]`},
	{`{"op":"Replace","path":"addresses[type eq \"work\"].locality","value":"Köln"}`, "addresses", `"addresses":[{"locality":"Köln","type":"work"}]`},
	{`{"op":"Add","path":"roles[primary eq \"True\"].value","value":"r"}`, "roles", `"roles":[{"value":"r","primary":true}]`},
	{`{"op":"add","path":"emails","value":[{"type":"home","value":"INES@home.example"}]}`, "emails.type", `"emails":[{"type":"work"},{"type":"home"}]`},
	{`{"op":"add","path":"emails","value":{"value":"c@corp.example","primary":true}}`, "emails.primary", `"emails":[{"primary":false},{"primary":true}]`},
	{`{"op":"remove","path":"emails[type eq \"home\"]"}`, "emails.type", `"emails":[{"type":"work"}]`},
	{`{"op":"Remove","path":"emails","value":[{"value":"ines@corp.example"}]}`, "emails.type", `"emails":[{"type":"home"}]`},
	{`{"op":"replace","path":"password","value":"hunter2"}`, "password", ``},
}

func TestPatchesInEveryDialect(t *testing.T) {
	ines := create(t, inesJSON)
	before := string(ines.Stored())
	for _, c := range patches {
		u, err := write(ines, scim.ParsePatch, patch(c.operations))
		if got := shown(t, u, "attributes="+c.attributes); err != nil || got != c.want {
			t.Errorf("%s\ngives %s, %v\nwant  %s", c.operations, got, err, c.want)
		}
		if again, _ := write(u, scim.ParsePatch, patch(c.operations)); string(again.Stored()) != string(u.Stored()) {
			t.Errorf("%s gives %s the second time", c.operations, again.Stored())
		}
	}
	if string(ines.Stored()) != before {
		t.Errorf("the original became %s", ines.Stored())
	}
}

func TestAPatchOfOnlyAnUnknownAttributeChangesNothing(t *testing.T) {
	ines := create(t, inesJSON)
	for _, path := range []string{
		"deskNumber", "desk.number", "name.maidenName", "title.short", coreSchema + ":deskNumber", extension + ":deskNumber", extension + ":manager.desk",
		"urn:x:custom:2.0:User", "urn:x:custom:2.0:User:desk_number", "urn:x:custom:2.0:User:title", `urn:x:custom:2.0:User:desks[floor eq 2].number`,
		`desks[type eq "work"]`, `desks[type eq "work"].value`, `emails[type eq "work"].label`, `emails[label eq "x"].value`, `roles[value eq "r"].enabled`,
	} {
		for _, form := range []string{
			`{"op":"Add","path":%q,"value":"7"}`, `{"op":"replace","path":%q,"value":{"a":[1]}}`, `{"op":"replace","path":%q,"value":false}`, `{"op":"remove","path":%q}`,
			`{"op":"add","value":{%q:"7"}}`, `{"op":"replace","value":{%q:null}}`,
		} {
			body := patch(fmt.Sprintf(form, path))
			if u, err := write(ines, scim.ParsePatch, body); err != nil || string(u.Stored()) != string(ines.Stored()) {
				t.Errorf("%s gives %s, %v", body, u.Stored(), err)
			}
		}
	}
}

func TestRefusedPatchesAndWhetherTheyStillDeactivate(t *testing.T) {
	const off = `{"op":"replace","path":"active","value":false},`
	for _, c := range []struct {
		operations  string
		want        scim.ErrorType
		deactivates bool
	}{
		{`{"op":"replace","path":"active","value":0}`, scim.InvalidValue, false},
		{`{"op":"replace","path":"active","value":""}`, scim.InvalidValue, false},
		{`{"op":"replace","path":"active","value":"no"}`, scim.InvalidValue, false},
		{`{"op":"replace","path":"active","value":[false]}`, scim.InvalidValue, false},
		{`{"op":"replace","value":{"active":true,"Active":false}}`, scim.InvalidSyntax, false},
		{`{"op":"replace","path":"deskNumber"}`, scim.InvalidValue, false},
		{`{"op":"replace","path":"desks[type","value":1}`, scim.InvalidPath, false},
		{`{"op":"replace","path":"desk number","value":1}`, scim.InvalidPath, false},
		{`{"op":"replace","path":"id","value":"x"}`, scim.Mutability, false},
		{`{"op":"remove","path":"userName"}`, scim.Mutability, false},
		{`{"op":"replace","path":"userName","value":" "}`, scim.InvalidValue, false},
		{`{"op":"replace","path":"emails[value eq \"x@y.example\"].type","value":"work"}`, scim.NoTarget, false},
		{off + `{"op":"replace","path":"name","value":7}`, scim.InvalidValue, true},
		{off + `{"op":"replace","path":"emails[type","value":"x"}`, scim.InvalidPath, true},
		{off + `{"op":"replace","path":"userName","value":""}`, scim.InvalidValue, true},
	} {
		change, err := scim.ParsePatch([]byte(patch(c.operations)))
		if err != nil {
			t.Fatal(err)
		}
		_, err = change.Apply(create(t, inesJSON))
		if refusal, _ := errors.AsType[*scim.Error](err); typeOf(err) != c.want || change.Deactivates(refusal) != c.deactivates {
			t.Errorf("%s gives %s, want %s and a deactivation: %t", c.operations, typeOf(err), c.want, c.deactivates)
		}
	}
}

func TestLeavingActiveOutChangesNobodysAccess(t *testing.T) {
	if !create(t, `{"userName":"a","active":null}`).Active(false) {
		t.Error("a new user is not active")
	}
	for _, was := range []bool{true, false} {
		u := create(t, fmt.Sprintf(`{"userName":"a","active":%t}`, was))
		replaced, _ := write(u, scim.ParseUser, `{"userName":"a"}`)
		removed, _ := write(u, scim.ParsePatch, patch(`{"op":"remove","path":"active"}`))
		if replaced.Active(!was) != was || removed.Active(was) != was {
			t.Errorf("active was %t, and then %s and %s", was, replaced.Stored(), removed.Stored())
		}
	}
}

func TestTheAddressIsTheWorkOneElseThePrimaryElseTheUserName(t *testing.T) {
	const work, primary, home = `{"type":"Work","value":"w@corp.example"}`, `{"primary":true,"value":"p@corp.example"}`, `{"type":"home","value":"h@home.example"}`
	for _, c := range []struct{ userName, emails, want string }{
		{"u@corp.example", primary + "," + work, "w@corp.example"},
		{"u@corp.example", home + "," + primary, "p@corp.example"},
		{"u@corp.example", home, "u@corp.example"},
		{"u@corp.example", `{"type":"work","value":"no address"}`, "u@corp.example"},
		{"u", home, ""},
	} {
		got, doubt := create(t, fmt.Sprintf(`{"userName":%q,"name":{"givenName":" Ines ","familyName":"Faber"},"emails":[%s]}`, c.userName, c.emails)).Person()
		if diff := cmp.Diff(event.Person{PrincipalID: c.userName, Email: c.want, FirstName: "Ines", LastName: "Faber"}, got); diff != "" || (doubt != "") != (c.want == "") {
			t.Errorf("%s: %s%s", c.emails, diff, doubt)
		}
	}
}

func TestAUserNameIsOneInAnyLetterCaseOrEncoding(t *testing.T) {
	key := func(name string) scim.Key { return create(t, `{"userName":"`+name+`"}`).NameKey() }
	if key("ΟΔΟΣ.Zoë") != key(" οδος.zoe\u0308") || key("zoe") == key("zoë") {
		t.Error(key("ΟΔΟΣ.Zoë"), key(" οδος.zoe\u0308"))
	}
}

func TestNoErrorQuotesAPassword(t *testing.T) {
	for _, body := range []string{`{"password":"hunter2"}`, `{"userName":"a","password":hunter2}`, `{"userName":"a","password":"hunter2","active":"hunter2"}`} {
		if _, err := write(scim.User{}, scim.ParseUser, body); err == nil || strings.Contains(err.Error(), "hunter") || strings.Contains(err.Error(), "'h'") {
			t.Errorf("%s gives %v", body, err)
		}
	}
}

func checkPatch(t *testing.T, body string) {
	ines := create(t, inesJSON)
	before := string(ines.Stored())
	u, err := write(ines, scim.ParsePatch, body)
	if _, refused := errors.AsType[*scim.Error](err); err != nil && !refused || string(ines.Stored()) != before {
		t.Fatalf("%v, and the original is %s", err, ines.Stored())
	}
	if err != nil {
		return
	}
	loaded, err := scim.Load(u.Stored())
	if err != nil || !json.Valid(u.Stored()) || loaded.UserName() != u.UserName() || loaded.Active(true) != u.Active(true) || strings.Contains(string(u.Stored()), `"password":`) {
		t.Fatalf("%s is read back as %s, %v", u.Stored(), loaded.Stored(), err)
	}
	if !u.Active(true) && !strings.Contains(strings.ToLower(body), "false") && !strings.Contains(body, `\u`) {
		t.Fatal("it deactivated the user")
	}
}

func FuzzPatchAndFilter(f *testing.F) {
	for _, c := range patches {
		f.Add(patch(c.operations))
	}
	for filter := range filters {
		f.Add(filter)
	}
	f.Fuzz(func(t *testing.T, input string) {
		path, _ := json.Marshal(input)
		checkPatch(t, input)
		checkPatch(t, patch(fmt.Sprintf(`{"op":"add","path":%s,"value":"x"},{"op":"remove","path":%[1]s}`, path)))
		checkFilter(t, input)
	})
}
