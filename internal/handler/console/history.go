package console

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/why"
)

const entriesShown = 40

type entryView struct {
	At       time.Time
	What, By string
	Details  []string
	Note     string
}

// deeds say what each action was. A login follows those that end in a space.
var deeds = map[history.Action]string{
	history.Created:     "Made the account ",
	history.Updated:     "Changed the account ",
	history.Deleted:     "Deleted the account ",
	history.Adopted:     "Recognised as theirs the account ",
	history.Vanished:    "Found that someone else had deleted the account ",
	history.Linked:      "Linked to them the account ",
	history.Unlinked:    "Recorded as not theirs the account ",
	history.Moved:       "Their position changed",
	history.Forgotten:   "Erased their details",
	history.Refused:     "A change could not be carried out",
	history.Held:        "Held back the deletion, since unusually many accounts were to go",
	history.Review:      "Opened a review",
	history.ReviewEnded: "Newer facts ended or changed the review",
	history.Dismissed:   "Dismissed",
	history.Restored:    "Restored",
	history.Revoked:     "Ordered the removal of the account ",
	history.Sponsored:   "Sponsorship recorded",
	history.Approved:    "Review approved",
	history.Rejected:    "Review rejected",
}

// historyOf returns the newest entries first, and how many it leaves out.
func (c *console) historyOf(entries []history.Entry) (views []entryView, older int) {
	older = max(len(entries)-entriesShown, 0)
	for _, e := range slices.Backward(entries[older:]) {
		view := entryView{At: e.At.In(c.zone), What: cmp.Or(deeds[e.Action], string(e.Action)), By: operator(e.By), Note: e.Note}
		if e.Action == history.Unlinked && strings.HasPrefix(e.Detail, history.HandedTo) {
			view.What = "Handed to their new record the account "
		}
		if strings.HasSuffix(view.What, " ") {
			view.What += short(e.User().PrincipalID)
		}
		for _, d := range history.Telling(e.Changes()) {
			view.Details = append(view.Details, capital(label(d.Field))+": "+cmp.Or(short(d.From), "none")+" → "+cmp.Or(short(d.To), "none"))
		}
		if e.Event.Revokes() {
			view.Details = append(view.Details, "For the certification "+short(e.Event.ID)+".")
		}
		switch detail := e.Detail; e.Action {
		case history.Refused:
			view.Details = append(view.Details, sentence("because "+why.Refused(e)))
		case history.Sponsored:
			view.Details = append(view.Details, c.plain("sponsored "+detail))
		case history.ReviewEnded:
		default:
			if id, rest, _ := strings.Cut(detail, ": "); isBulk(id) {
				detail = rest
			}
			if detail != "" {
				view.Details = append(view.Details, clip(c.plain(detail), 400))
			}
		}
		views = append(views, view)
	}
	return views, older
}

func label(field string) string {
	if field == "email" {
		return "address"
	}
	return strings.ReplaceAll(field, "_", " ")
}

func operator(by string) string { return short(why.Operator(by)) }
