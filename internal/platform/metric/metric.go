// Package metric writes CloudWatch metrics as log lines, in the embedded
// metric format, which costs a function no call.
package metric

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
)

// Name is a metric in the namespace "helixprov". Each is billed by the month
// and by its dimensions, so the stack's name is the only dimension.
type Name string

// The metrics.
const (
	Created               Name = "Created"
	Updated               Name = "Updated"
	Deleted               Name = "Deleted"
	Retried               Name = "Retried"
	DeadLettered          Name = "DeadLettered"
	CredentialFailures    Name = "CredentialFailures" //nolint:gosec // a name, not a credential
	RemovalsHeld          Name = "RemovalsHeld"
	ReviewsOpen           Name = "ReviewsOpen"
	PausedMinutes         Name = "PausedMinutes"
	Unauthorized          Name = "Unauthorized"
	HRReadOverdue         Name = "HRReadOverdue"
	ScimFaults            Name = "ScimFaults"
	ScimUnknownWrites     Name = "ScimUnknownWrites"
	AuditsCompleted       Name = "AuditsCompleted"
	AuditsFailed          Name = "AuditsFailed"
	Findings              Name = "Findings"
	HRReadsCompleted      Name = "HRReadsCompleted"
	HRReadsFailed         Name = "HRReadsFailed"
	MailsFailed           Name = "MailsFailed"
	CertificationsOverdue Name = "CertificationsOverdue"
	LeaversPresent        Name = "LeaversPresent"
)

// Counts are the values of one invocation.
type Counts map[Name]int

// Writer writes the metrics of one stack.
type Writer struct {
	out   io.Writer
	now   func() time.Time
	stack string
}

// NewWriter returns a Writer to env.Out.
func NewWriter(env function.Env) Writer {
	return Writer{out: env.Out, now: env.Now, stack: env.Settings().Text("STACK_NAME", "helixprov")}
}

// Write emits counts as one line, or nothing if there are none.
func (w Writer) Write(counts Counts) {
	if len(counts) == 0 {
		return
	}
	var definitions, values []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		definitions = append(definitions, fmt.Sprintf(`{"Name":%q,"Unit":"Count"}`, name))
		values = append(values, fmt.Sprintf(`%q:%d`, name, counts[name]))
	}
	// A stack's name has only letters, digits and hyphens, which %q writes as JSON does.
	_, _ = fmt.Fprintf(w.out,
		`{"_aws":{"Timestamp":%d,"CloudWatchMetrics":[{"Namespace":"helixprov","Dimensions":[["Stack"]],"Metrics":[%s]}]},"Stack":%q,%s}`+"\n",
		w.now().UnixMilli(), strings.Join(definitions, ","), w.stack, strings.Join(values, ","))
}
