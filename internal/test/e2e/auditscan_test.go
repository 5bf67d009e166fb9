package e2e_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestAuditExportsNothingIfOneSegmentOfTheLedgerFails(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(crowd(20, joiner)...)
	w.onAWS(func(_ context.Context, call awsCall) error {
		if in, ok := call.input.(*dynamodb.ScanInput); ok {
			if in.Limit = aws.Int32(5); aws.ToInt32(in.Segment) == 2 && in.ExclusiveStartKey != nil {
				return errors.New("the segment's second page is lost")
			}
		}
		return nil
	})
	_, err := w.Audit(t.Context(), "{}")
	w.contains("the error", fmt.Sprint(err), "the segment's second page is lost")
	w.equal("exports", w.exports(), 0)
}

func TestAuditOrdersRowsByPersonWhateverTheOrderOfTheScan(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{LoginPattern: "{id}", RemovalLimit: "100"}))
	var gone, missing []string
	for i := range 24 {
		gone, missing = append(gone, fmt.Sprintf("g%02d", i)), append(missing, fmt.Sprintf("m%02d", i))
		namesake := join(gone[i], "Ines", "Faber")
		namesake.Person.Email = gone[i] + "@corp.example"
		w.send(namesake, joiner(missing[i]))
	}
	for _, id := range gone {
		w.send(on("2027-03-02", leaver(id)))
	}
	w.Portal.Add(helix.User{PrincipalID: "stray", FirstName: "Ines", LastName: "Faber"})
	w.until("2027-03-03T03:00:00Z")
	for _, id := range missing {
		w.Portal.Remove(w.user(id).ID)
	}

	e := w.audit("{}")
	w.equal("findings, with the first namesakes", e.rows("findings.csv", "person_id"), slices.Concat(gone[:20], missing))
	w.equal("leavers of one day", e.rows("leavers.csv", "person_id"), gone)
}
