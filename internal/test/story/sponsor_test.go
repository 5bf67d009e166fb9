package story_test

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/sponsor"
	"github.com/helixprov/helixprov/pkg/event"
)

// wish is what an operator asks of "helixprov sponsor".
type wish struct {
	person           event.Person
	account, extend  string
	sponsor, lastDay string
}

// readWish takes "sponsor DETAILS", "sponsor account=LOGIN" or "extend WHO", each with by= and until=.
func readWish(verb string, words []string) (h wish, err error) {
	if verb == "extend" && len(words) > 0 {
		h.extend, words = words[0], words[1:]
	}
	p := &h.person
	return h, describe(words, &p.FirstName, &p.LastName, &p.Email, map[string]*string{"account": &h.account, "by": &h.sponsor, "until": &h.lastDay})
}

func (h wish) order(s *stage, w *world, at time.Time) (o sponsor.Order, err error) {
	var records []lifecycle.Record
	for _, p := range w.people {
		records = append(records, p.Record)
	}
	var end time.Time
	if h.lastDay != "" {
		end, err = sponsor.End(h.lastDay, s.rules.Zone, at)
	}
	switch book, u := sponsor.NewBook(records, at, s.rules.Zone), w.user(w.ByLogin(h.account)); {
	case err != nil:
		return o, err
	case h.extend != "":
		return book.Extend(h.extend, h.sponsor, end)
	case h.account == "":
		return book.Make(h.person, h.sponsor, end)
	case u == nil:
		return o, operate.ErrNoAccount
	default:
		return book.Take(u.User, h.sponsor, end)
	}
}

func readSponsor(a *act, words, _ []string) error { return sponsoring(a, "sponsor", words) }
func extend(a *act, words, _ []string) error      { return sponsoring(a, "extend", words) }

func sponsoring(a *act, verb string, words []string) error {
	h, err := readWish(verb, words)
	a.settles, a.operates = true, true
	a.do = func(s *stage, w *world, at time.Time) []message {
		o, err := h.order(s, w, at)
		if err != nil || o.Record.Intent != nil || o.Sponsor.Intent != nil {
			return nil
		}
		if by, r, _, err := o.Apply(o.Sponsor, o.Record, "", at); err == nil {
			w.store(engine.Amended(by, at))
			w.store(engine.Amended(r, at))
		}
		return nil
	}
	return err
}

// idOf lets the login of a sponsored account stand for its id, which the stack has made up.
func (w *world) idOf(word string) string {
	if owner := w.ownerOf(w.ByLogin(word)); lifecycle.IsSponsored(owner) {
		return owner
	}
	return word
}

// check takes a sponsor or an extend, and answers with the tool's objection or its warnings.
func check(p play, para paragraph) (question, error) {
	words := strings.Fields(para.text)
	if len(words) < 3 {
		return nil, errors.New("it needs a sponsor or an extend")
	}
	h, err := readWish(words[1], words[2:])
	return func(w world) []string {
		o, err := h.order(p.stage, &w, w.now)
		if err != nil {
			return []string{"refused: " + err.Error()}
		}
		return []string{strings.Join(append([]string{"accepted"}, o.Warnings...), "; ")}
	}, err
}

// dismissAccount takes the login of an unlinked account.
func dismissAccount(a *act, words, _ []string) error {
	a.settles, a.operates = true, true
	a.do = func(s *stage, w *world, at time.Time) []message {
		if u := w.user(w.ByLogin(words[0])); u != nil && w.ownerOf(u.ID) == "" && s.rules.Protected.Why(u.User, "") == "" {
			id := lifecycle.UnlinkedID(u.ID)
			w.store(engine.Amended(w.person(id).Dismiss(at).Assigned(u.User, at), at))
			w.allow(id, lifecycle.Proposal{Delete: true})
		}
		return nil
	}
	if len(words) != 1 {
		return errors.New("it needs a login")
	}
	return nil
}

// leavers answers with the ids that "audit leavers" would list.
func leavers(play, paragraph) (question, error) {
	return func(w world) []string {
		var ids []string
		for _, p := range w.people {
			if len(leaver.Of(p.Record, nil, w.now, 0)) > 0 {
				ids = append(ids, p.ID)
			}
		}
		return []string{fmt.Sprint("leavers: ", cmp.Or(strings.Join(ids, ", "), "none"))}
	}, nil
}
