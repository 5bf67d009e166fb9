package protect_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/rule/protect"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestOnlyTheStarIsSpecial(t *testing.T) {
	list := protect.Parse(` a.b , svc-*,*@ops.example,,CORP\admin[1]`)
	for login, want := range map[string]bool{
		"A.B": true, "axb": false, "a.bc": false, "svc-": true, "SVC-a/b": true, "mysvc-a": false,
		"x@OPS.example": true, "x@ops.example.org": false, `corp\admin[1]`: true, "": false,
	} {
		if got := list.Why(helix.User{ID: "1", PrincipalID: login}, "2") != ""; got != want {
			t.Errorf("%q: protected is %t", login, got)
		}
	}
}

func TestTheStacksOwnUserIsProtectedWhateverItsType(t *testing.T) {
	if protect.Parse("").Why(helix.User{ID: "1", Type: helix.Person}, "1") == "" {
		t.Error("it is not protected")
	}
}

func TestOtherSeparatorsProtectToo(t *testing.T) {
	list := protect.Parse("admin@corp.example; root backup,Service *")
	for login, want := range map[string]bool{"admin@corp.example": true, "root": true, "backup": true, "Service Desk": true, "ines": false} {
		if got := list.Why(helix.User{ID: "2", PrincipalID: login}, "1") != ""; got != want {
			t.Errorf("%s is protected: %t", login, got)
		}
	}
}
