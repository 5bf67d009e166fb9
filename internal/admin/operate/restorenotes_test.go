package operate

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestWhatElseADeletedAccountHadIsNamed(t *testing.T) {
	t.Parallel()
	u := helix.User{ID: "7", PrincipalID: "ifaber", Status: "DISABLE"}
	whole := `{"user_id":"7","principal_id":"ifaber","status":"DISABLE","full_name":"","roles":["Admin"],"groups":[]}`
	got := had(u, []history.Entry{{Action: history.Deleted, Before: &u, Whole: []byte(whole)}})
	if diff := cmp.Diff([]string{"status: DISABLE", `roles: ["Admin"]`}, got); diff != "" {
		t.Error(diff)
	}
}
