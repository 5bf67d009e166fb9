package certify_test

import (
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestARemovalIsOrderedOnceAndOnlyForTheAccountThatWasCertified(t *testing.T) {
	user := helix.User{ID: "1", PrincipalID: "ines", FirstName: "Ines", LastName: "Faber", Email: "ines@corp.example"}
	married, successor := user, user
	married.LastName, married.Email = "Berg", "berg@corp.example"
	successor.FirstName, successor.Email = "Ole", "ole@corp.example"
	c := certify.Certification{Name: "Q1", StartedAt: now.Add(-time.Hour)}
	item := certify.Item{Account: certify.Account{User: user, Holder: certify.Holder{PersonID: "E1"}}, Decision: certify.Decision{Word: certify.Remove}}
	did := func(name string, ago time.Duration, actions ...history.Action) (entries []history.Entry) {
		for _, action := range actions {
			at := now.Add(-ago)
			entries = append(entries, history.Entry{Action: action, At: at, Before: &user, Event: lifecycle.Cause{ID: name, Source: lifecycle.CertifySource, OccurredAt: at}})
		}
		return entries
	}
	there := certify.Reading{User: &user, PersonID: "E1"}
	const order, wait = "order", ""
	for name, row := range map[string]struct {
		reading certify.Reading
		history []history.Entry
		want    certify.Result
	}{
		"as it was":                        {there, nil, order},
		"after a marriage":                 {certify.Reading{User: &married, PersonID: "E1"}, nil, order},
		"another certification failed":     {there, did("Q0", 0, history.Revoked, history.Refused), order},
		"an older one of this name failed": {there, did("Q1", 2*time.Hour, history.Revoked, history.Refused), order},
		"given to a successor":             {certify.Reading{User: &successor, PersonID: "E1"}, nil, certify.ChangedHands},
		"linked to another":                {certify.Reading{User: &user, PersonID: "E2"}, nil, certify.ChangedHands},
		"unlinked":                         {certify.Reading{User: &user}, nil, certify.ChangedHands},
		"protected":                        {certify.Reading{User: &user, PersonID: "E1", Protected: "it is"}, nil, certify.Protected},
		"gone":                             {certify.Reading{}, nil, certify.Gone},
		"gone before the worker came":      {certify.Reading{}, did("Q1", 0, history.Revoked, history.Vanished), certify.Gone},
		"deleted":                          {certify.Reading{}, did("Q1", 0, history.Revoked, history.Deleted), certify.Removed},
		"just deleted, and still there":    {certify.Reading{User: &user}, did("Q1", time.Minute, history.Revoked, history.Deleted), wait},
		"long deleted, and still there":    {certify.Reading{User: &user}, did("Q1", 20*time.Minute, history.Revoked, history.Deleted), certify.Failed},
		"refused":                          {there, did("Q1", 0, history.Revoked, history.Refused), certify.Failed},
		"called off":                       {there, did("Q1", 0, history.Revoked, history.Restored), certify.Failed},
		"lost":                             {there, did("Q1", 0, history.Revoked), certify.Failed},
	} {
		outcome, orders := item.Judge(c, certify.Removal{Reading: row.reading, History: row.history, Now: now})
		if orders != (row.want == order) || !orders && outcome.Result != row.want || outcome.RemovedAt.IsZero() == (row.want == certify.Removed) {
			t.Errorf("%s: %+v, and an order: %t; want %q", name, outcome, orders, row.want)
		}
	}
}
