package clock_test

import (
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/helixprov/helixprov/internal/text/clock"
)

func TestInstantsAreShownInTheZoneAndAllElseStays(t *testing.T) {
	oslo, err := time.LoadLocation("Europe/Oslo")
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		"2027-01-03 23:00:00Z":                                  "2027-01-04 00:00 CET",
		"due 2027-07-03T22:00:07Z; left 2027-01-03 23:00Z.":     "due 2027-07-04 00:00:07 CEST; left 2027-01-04 00:00 CET.",
		"off until 2027-01-03 23:00 UTC":                        "off until 2027-01-04 00:00 CET",
		`"2027-01-03T23:00:00Z" is too far ahead`:               "",
		"an instant (2027-01-03T09:00:00Z)":                     "",
		"2027-01-03T23-00-00.000Z: ok, on 2027-01-03":           "",
		"evt2027-01-03T23:00:00Z, 2027-13-45 99:00Z, 09:00 UTC": "",
	} {
		if got := clock.In(oslo, text); got != want && (want != "" || got != text) {
			t.Errorf("%s became %s", text, got)
		}
		if got := clock.In(time.UTC, text); got != text {
			t.Errorf("in UTC, %s became %s", text, got)
		}
	}
}
