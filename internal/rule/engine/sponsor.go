package engine

import "github.com/helixprov/helixprov/internal/rule/lifecycle"

// maxMoves is more ids than a sponsor can have gone through between two looks.
const maxMoves = 10

// watchSponsor opens or ends the review of a sponsor who has left. It asks nothing of Helix.
func (t *Turn) watchSponsor() error {
	if !t.record.InSponsorship(t.at) {
		return nil
	}
	id := t.record.Sponsorship.PersonID
	var sponsor lifecycle.Record
	for moves := 0; id != "" && moves < maxMoves; moves, id = moves+1, sponsor.MovedTo() {
		a, err := t.ask(Others{lifecycle.Leads{IDs: []string{id}}})
		if err != nil {
			return err
		}
		sponsor = a.Records[0]
	}
	earlier := t.record.Tidy(t.at)
	if t.record = earlier.Watching(sponsor, t.at); t.record.SponsorGone() && !earlier.SponsorGone() {
		t.outcome.Review(t.record, *t.record.Waits.Statement, t.at)
	}
	return nil
}
