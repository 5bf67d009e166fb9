package doctor

import (
	"context"

	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

// hr goes by the settings and by intake's last read, since the tool has no way into HR.
func (d Doctor) hr(ctx context.Context, s stack.Stack) {
	_, err := secretsmanager.NewFromConfig(s.AWS).DescribeSecret(ctx, &secretsmanager.DescribeSecretInput{SecretId: &s.HRSecretARN})
	if !d.failed("hr secret", err, getAccess) {
		d.ok("hr secret", "exists; only intake may read it, which 'helixprov plan --hr' tries")
	}
	for _, w := range setup.HRWarnings(s.Parameters, s.Now()) {
		d.warn("hr leavers", w.Detail, w.Remedy)
	}
	reads, err := s.Ledger().HRReads(ctx)
	if d.failed("hr read", err, getAccess) || reads.Last == nil {
		return
	}
	if reads.Last.Problem != "" {
		d.warn("hr read", operate.DescribeHRRead(*reads.Last), "Mend that, and run 'helixprov apply --hr'.")
	} else {
		d.ok("hr read", "%s", operate.DescribeHRRead(*reads.Last))
	}
	for _, warning := range reads.Last.Warnings {
		d.warn("hr leavers", warning, "Let the report or the credentials see former employees too, as of the day of the read.")
	}
}
