package plan_test

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/protect"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestACertificationsRemovalsAreForeseenAndNoAccountIsPromised(t *testing.T) {
	now := time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)
	own := helix.User{ID: "7", PrincipalID: "ines", FirstName: "Ines", LastName: "Faber", Email: "ines@corp.example"}
	root := helix.User{ID: "8", PrincipalID: "root"}
	ordered, _ := lifecycle.Record{ID: "E1"}.Assigned(own, now).WithFurther(root).Revoke(own, "Q1", "kim", now)
	both, _ := ordered.Revoke(root, "Q1", "kim", now)
	for _, c := range []struct {
		r    lifecycle.Record
		want []string
	}{
		{both, []string{"delete ines: removed by the certification Q1", "refuse root: protected"}},
		{ordered.Revoked("Q1", now), []string{"none : gets no account, since the certification Q1 removed theirs"}},
	} {
		f, err := plan.Load(t.Context(), plan.Config{Rules: engine.Rules{Zone: time.UTC, Protected: protect.Parse("root")}, Now: now, Users: []helix.User{own, root}})
		if err != nil {
			t.Fatal(err)
		}
		f.Amend(c.r)
		f.Send(event.Event{Type: event.Onboard, OccurredAt: f.Next(), Person: event.Person{ID: "E1", FirstName: "Ines", LastName: "Faber", Email: own.Email}})
		var got []string
		for _, l := range f.Plan().Lines {
			detail, _, _ := strings.Cut(l.Detail, ":")
			got = append(got, string(l.Action)+" "+l.PrincipalID+": "+detail)
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Error(diff)
		}
	}
}
