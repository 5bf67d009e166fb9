package intake_test

import (
	"encoding/json"
	"testing"

	"github.com/helixprov/helixprov/internal/handler/intake"
)

func TestAPreviewOfFormat1StillOpens(t *testing.T) {
	const stored = `{"format":1,"source":"successfactors","people":[{"ID":"7","Start":{"Day":"2027-03-09T00:00:00Z","Known":true},
		"End":{"Day":"0001-01-01T00:00:00Z","Known":true},"Status":"terminated","Names":["department"],"Values":["IT"],"Between":true}]}`
	var p intake.Preview
	if err := json.Unmarshal([]byte(stored), &p); err != nil {
		t.Fatal(err)
	}
	r := p.Records()[0]
	if department, _ := r.Field("department"); r.Start.String() != "2027-03-09" || !r.End.Known || !r.Between || department != "IT" {
		t.Errorf("%+v", r)
	}
}
