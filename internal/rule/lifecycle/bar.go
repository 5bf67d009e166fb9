package lifecycle

import "time"

// Someone whose ordinary account a certification has removed is barred: their source goes on
// saying that they work here, and that must not make it again. The bar is [Removal.Certification].

// Barred returns the account that a certification took, for as long as the person gets no other from
// their source. A restoration and a link end that, and so does a new employment or sponsorship.
func (r Record) Barred() *Removal {
	if r.Lost == nil || r.Lost.Certification == "" || r.beganAnew(*r.Lost) {
		return nil
	}
	return r.Lost
}

// beganAnew reports whether the employment or the sponsorship that lost belonged to has been followed by another.
func (r Record) beganAnew(lost Removal) bool {
	switch {
	case r.Start == nil || !r.Start.Effective.After(lost.At):
		return false
	case r.Start.Cause.Source == SponsorSource:
		return true
	case r.Start.Cause.Source == ScimSource, r.Start.Cause.FromIntake() && !r.Start.HasDay(): // which looks the same as a correction
		return false
	case r.End == nil || r.End.Cancelled || !r.rehired():
		return false
	case r.End.Cause.Source == ScopeSource: // they may have been rehired outside the scope
		return !lost.Leave.IsZero() && r.Start.HasDay()
	}
	return !lost.Leave.IsZero() || r.End.TakesEffect().After(lost.At)
}

// keepBar notes what the end on record means for a bar, before next replaces it.
func (r Record) keepBar(next End, now time.Time) Record {
	if r.Lost == nil || r.Lost.Certification == "" || r.End == nil {
		return r
	}
	lost := *r.Lost
	switch {
	case next.Cancelled:
		lost.Leave = time.Time{}
	case !r.Ended(now):
	case r.beganAnew(lost):
		lost.Certification = ""
	case r.Leaving() && !r.LeftScope():
		lost.Leave = r.End.Cause.OccurredAt
	}
	r.Lost = &lost
	return r
}

// withoutBar returns r after an operator has overruled the certification.
func (r Record) withoutBar() Record {
	if r.Lost != nil {
		lost := *r.Lost
		lost.Certification, r.Lost = "", &lost
	}
	return r
}
