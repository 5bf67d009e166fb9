package match_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/rule/match"
)

func TestAMistypedIDIsNearTheOneThatWasMeant(t *testing.T) {
	for want, pairs := range map[match.Nearness][][2]string{
		match.Respelt: {{"C-01", "C-001"}, {"c 1", "C-001"}, {"C001", "C-001"}, {"42", "0000042"}, {"10-01", "1001"}, {"é7", "É07"}, {"0", "000"}},
		match.OneSlip: {{"C-0O1", "C-001"}, {"E1024", "E1042"}, {"1042", "E1042"}, {"E10422", "E1042"}, {"100", "1000"}},
		match.Far:     {{"1", "2"}, {"E1", "E2"}, {"E1042", "E2041"}, {"E1042", "E104200"}, {"-", "?"}},
	} {
		for _, p := range pairs {
			if there, back := match.NearID(p[0])(p[1]), match.NearID(p[1])(p[0]); there != want || back != want {
				t.Errorf("%q: got %d and %d, want %d", p, there, back, want)
			}
		}
	}
}
