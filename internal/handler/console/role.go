package console

import (
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Role is what a visitor may do. Each includes those before it.
type Role int

// The roles.
const (
	Stranger Role = iota // is not signed in
	Guest                // is signed in, and has no role, as a manager needs none
	Reader
	Reviewer
	Operator
)

func (r Role) String() string {
	return [...]string{"stranger", "guest", "reader", "reviewer", "operator"}[r]
}

// grants are the values of the claims that give each role.
type grants map[Role][]string

func grantsFrom(settings *function.Settings) grants {
	g := grants{}
	for role, variable := range map[Role]string{Reader: "CONSOLE_READERS", Reviewer: "CONSOLE_REVIEWERS", Operator: "CONSOLE_OPERATORS"} {
		for value := range strings.SplitSeq(settings.Text(variable, ""), ",") {
			if value = strings.TrimSpace(value); value != "" {
				g[role] = append(g[role], value)
			}
		}
	}
	return g
}

func (g grants) groups() []string { return slices.Concat(g[Reader], g[Reviewer], g[Operator]) }

// roleOf is asked at each request, so that a change of the settings takes hold at once.
func (g grants) roleOf(groups []string) Role {
	for role := Operator; role > Guest; role-- {
		if slices.ContainsFunc(groups, func(group string) bool { return slices.Contains(g[role], group) }) {
			return role
		}
	}
	return Guest
}

// decider is the role that it takes to decide a review. One that is about many accounts is an operator's.
func decider(kind lifecycle.ReviewKind, bulk bool) Role {
	if bulk || kind == lifecycle.Bulk || kind == lifecycle.RemovalLimit {
		return Operator
	}
	return Reviewer
}
