package certify_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestAnAccountGoesToItsSponsorOrManagerOrElseTheOperators(t *testing.T) {
	people := []certify.Person{
		{ID: "007", Addresses: []string{"mara@corp.example"}, Former: []string{"mara.old@corp.example", "reused@corp.example"}, Aliases: []string{"7"}},
		{ID: "12", Addresses: []string{"reused@corp.example"}},
		{ID: "sub:12", Addresses: []string{"sub@corp.example"}},
		{ID: "old", MovedTo: "007"},
		{ID: "loop", MovedTo: "loop"},
		{ID: "gone", Left: true, Addresses: []string{"gone@corp.example"}},
		{ID: "before", Left: true, Addresses: []string{"role@corp.example"}},
		{ID: "after", Addresses: []string{"role@corp.example"}},
		{ID: "scim-1", Addresses: []string{"one@corp.example"}, Aliases: []string{"x1", "twice"}},
		{ID: "scim-2", Addresses: []string{"two@corp.example"}, Aliases: []string{"twice"}},
		{ID: "mute"},
		{ID: "E1", Addresses: []string{"ines@corp.example"}},
		{ID: "E1-again", Addresses: []string{"ines.admin@corp.example"}},
	}
	directory := func(key string) []certify.Person {
		return slices.DeleteFunc(slices.Clone(people), func(p certify.Person) bool {
			return !slices.ContainsFunc(p.Keys(), func(own string) bool { return strings.EqualFold(own, key) })
		})
	}
	account := certify.Account{User: helix.User{PrincipalID: "ines"}, Holder: certify.Holder{PersonID: "E1", GoesBy: []string{"ines.admin@corp.example"}}}
	for manager, want := range map[string]string{
		"007": "mara@corp.example", "7": "mara@corp.example", "old": "mara@corp.example", "MARA@corp.example": "mara@corp.example", "mara.old@corp.example": "mara@corp.example",
		"reused@corp.example": "reused@corp.example", "0012": "reused@corp.example", "sub:012": "sub@corp.example", "role@corp.example": "role@corp.example", "x1": "one@corp.example",
		"": string(certify.NoManager), "twice": string(certify.UnknownDecider), "loop": string(certify.UnknownDecider), "stranger@corp.example": string(certify.UnknownDecider),
		"gone": string(certify.DeciderLeft), "gone@corp.example": string(certify.DeciderLeft), "mute": string(certify.NoAddress),
		"E1": string(certify.OwnAccount), "E1-again": string(certify.OwnAccount),
	} {
		account.Manager = manager
		if d := certify.DeciderOf(account, directory); d.Address+string(d.Why) != want {
			t.Errorf("the manager %q gives %+v, want %s", manager, d, want)
		}
	}
	account.Manager, account.Sponsor = "12", lifecycle.Sponsor{PersonID: "007"}
	if d := certify.DeciderOf(account, directory); d.PersonID != "007" {
		t.Errorf("a sponsored account goes to %+v", d)
	}
}

func TestTheOperatorsAreToldWhomAnAccountWasMeantFor(t *testing.T) {
	for want, account := range map[string]certify.Account{
		"the manager or sponsor is unknown (E999)":                              {Holder: certify.Holder{Position: lifecycle.Position{Manager: "E999"}}, Decider: certify.Decider{Why: certify.UnknownDecider}},
		"the manager or sponsor has left (007)":                                 {Holder: certify.Holder{Sponsor: lifecycle.Sponsor{PersonID: "007"}}, Decider: certify.Decider{Why: certify.DeciderLeft}},
		"the manager or sponsor has left":                                       {Decider: certify.Decider{Why: certify.DeciderLeft}},
		"an operator has taken it back":                                         {Holder: certify.Holder{Position: lifecycle.Position{Manager: "E1"}}, Decider: certify.Decider{Why: certify.GivenBack}},
		"the account is linked to nobody; it is protected, because it is a key": {Protected: "it is a key", Decider: certify.Decider{Why: certify.Nobodys}},
	} {
		if got := (certify.Item{Account: account}).Line().Detail; got != want {
			t.Errorf("the detail is %q, want %q", got, want)
		}
	}
}
