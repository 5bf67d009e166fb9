package story_test

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// readHelix takes how Helix behaves from now on: "works", "down", "refuses" (any write), "clashes"
// (any change), "lags" (in listing new accounts), or "keeps LOGIN" (taken, though no account has it).
func readHelix(a *act, words, _ []string) error {
	if len(words) == 0 || !slices.Contains([]string{"works", "down", "refuses", "clashes", "lags", "keeps"}, words[0]) {
		return errors.New("Helix works, is down, refuses, clashes, lags or keeps a login")
	}
	a.settles = true
	a.do = func(_ *stage, w *world, _ time.Time) []message {
		switch w.fault = strings.Join(words, " "); w.fault {
		case "works":
			w.fault = ""
		case "lags":
			w.fault += " " + w.now.Format(time.RFC3339)
		}
		return nil
	}
	return nil
}

// answerOtherwise answers the requests that a fault of Helix or a dry run touches.
func (k *worker) answerOtherwise(request engine.Request) (a engine.Answer, answered bool) {
	fault, detail, _ := strings.Cut(k.fault, " ")
	switch r := request.(type) {
	case engine.List:
		if fault == "lags" {
			listed := k.world
			listed.users = slices.DeleteFunc(slices.Clone(k.users), func(u *account) bool { return u.CreatedDateTime >= detail })
			return engine.Answer{Index: &listed}, true
		}
	case engine.Read:
	case engine.Call:
		switch {
		case k.dryRun:
			a.Err = engine.ErrDryRun
		case fault == "refuses":
			a.Err = helix.ErrRejected
		case fault == "clashes" && r.Action == lifecycle.Update, fault == "keeps" && r.Action == lifecycle.Create && r.User.PrincipalID == detail:
			a.Err = helix.ErrExists
		}
	default:
		return a, false
	}
	if fault == "down" {
		a.Err = helix.ErrUnavailable
	}
	return a, a.Err != nil
}
