package scim_test

import (
	"fmt"
	"testing"

	"github.com/helixprov/helixprov/internal/source/scim"
)

// forms returns a PATCH with a path, one without, and a PUT, that each give one attribute a value.
func forms(path, value string) map[string]func([]byte) (scim.Change, error) {
	return map[string]func([]byte) (scim.Change, error){
		patch(fmt.Sprintf(`{"op":"replace","path":%q,"value":%s}`, path, value)):          scim.ParsePatch,
		patch(fmt.Sprintf(`{"op":"add","value":{"title":"Chief",%q:%s}}`, path, value)):   scim.ParsePatch,
		fmt.Sprintf(`{"userName":"ines","emails":[{"primary":true}],%q:%s}`, path, value): scim.ParseUser,
	}
}

func TestAnotherWordForActiveIsRefusedWhereAUserWouldKeepAccess(t *testing.T) {
	ines := create(t, inesJSON)
	for _, c := range [][2]string{
		{"actve", `false`}, {"acitve", `"False"`}, {"activee", `0`}, {"isActive", `false`}, {"is_active", `"no"`}, {"/active", `false`},
		{"active.value", `false`}, {"accountEnabled", `false`}, {"disabled", `true`}, {"IsSoftDeleted", `"True"`}, {"status", `"Inactive"`},
		{extension + ":active", `false`}, {extension, `{"active":false}`}, {"urn:ietf:params:scim:schemas:core:2.0User:active", `false`},
		{"urn:x:custom", `{"enabled":false}`}, {"user", `{"active":false}`},
	} {
		for body, parse := range forms(c[0], c[1]) {
			if _, err := write(ines, parse, body); typeOf(err) != scim.InvalidPath || !scim.MayDeactivate([]byte(body)) {
				t.Errorf("%s gives %v", body, err)
			}
		}
	}
}

func TestItIsPassedOverWhereNobodyWould(t *testing.T) {
	ines := create(t, inesJSON)
	for _, c := range [][2]string{{"isActive", `true`}, {"disabled", `false`}, {"status", `"married"`}, {"state", `"Ohio"`}, {"archive", `false`}, {"roles", `{"enabled":false}`}} {
		for body, parse := range forms(c[0], c[1]) {
			if u, err := write(ines, parse, body); err != nil || !u.Active(false) {
				t.Errorf("%s gives %v", body, err)
			}
		}
	}
	for body, parse := range forms("isActive", "false") {
		if _, err := write(ines.Deactivated(), parse, body); err != nil {
			t.Errorf("for an inactive user, %s gives %v", body, err)
		}
	}
	for _, active := range []bool{true, false} {
		if u, err := write(ines, scim.ParseUser, fmt.Sprintf(`{"userName":"a","enabled":false,"active":%t}`, active)); err != nil || u.Active(!active) != active {
			t.Errorf("beside active=%t it gives %s, %v", active, u.Stored(), err)
		}
	}
}
