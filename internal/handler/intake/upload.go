package intake

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/aws/aws-lambda-go/events"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/text/sheet"
)

// reportSuffix follows a roster's key in that of its report. S3 cannot leave a
// suffix out of its notifications, so they are ignored here.
const reportSuffix = ".report.csv"

// RosterSources reads the stack's settings for rosters. It notes a list that cannot be
// read, and leaves a fault in one source's options to that source's files.
func RosterSources(settings *function.Settings) roster.Sources {
	sources, err := roster.ParseSources(settings.Text("ROSTER_SOURCES", ""), roster.Options{
		DateOrder: settings.Text("ROSTER_DATE_ORDER", ""),
		Encoding:  settings.Text("ROSTER_ENCODING", ""),
		Columns:   strings.FieldsFunc(settings.Text("ROSTER_COLUMNS", ""), func(r rune) bool { return r == ';' }),
	})
	settings.Check("ROSTER_SOURCES", err)
	return sources
}

// takeUploads applies the files that a notification from S3 tells of.
func (in *intake) takeUploads(ctx context.Context, msg events.SQSMessage) error {
	var notice struct {
		events.S3Event
		Event string // of the test message that S3 begins with
	}
	if json.Unmarshal([]byte(msg.Body), &notice) != nil || notice.Records == nil && notice.Event == "" {
		return refusal.New(refusal.InvalidEvent, "The intake queue takes only what the stack itself sends. Events go to the other queues.")
	}
	var errs []error
	for _, record := range notice.Records {
		switch key := record.S3.Object.URLDecodedKey; {
		case record.S3.Bucket.Name != in.bucket:
			errs = append(errs, refusal.New(refusal.InvalidEvent, "This notification is from the bucket %q, and rosters are taken only from RosterBucket.", record.S3.Bucket.Name))
		case !strings.HasSuffix(key, reportSuffix) && !strings.HasSuffix(key, PreviewSuffix) && !strings.HasSuffix(key, "/"):
			errs = append(errs, in.takeFile(ctx, uploadOf(record, cmp.Or(queue.Sent(msg), in.now()))))
		}
	}
	return errors.Join(errs...)
}

func (in *intake) takeFile(ctx context.Context, u upload) error {
	key := u.key
	file, err := in.fetch(ctx, key, u.version, "")
	if isGone(err) {
		return refusal.New(refusal.InvalidEvent, "The roster %q was removed before it was read. Upload it again, and drop this.", key)
	}
	if err != nil {
		return err
	}
	overtaken, err := in.overtaken(ctx, u)
	if err != nil {
		return err
	}
	reportKey := key
	if overtaken != nil { // the later file has the usual one
		reportKey += "." + u.version
	}
	switch why, err := in.misplaced(ctx, key, file.People); {
	case err != nil:
		return err
	case why != "":
		return in.refuse(ctx, key, reportKey, why+". Upload it again")
	case file.fault != nil:
		return in.refuse(ctx, key, reportKey, file.fault.Error()+". Upload a corrected file")
	}

	decisions, discard, err := in.PlanOnDisk(ctx, lifecycle.Roster, u.at, file.People)
	if err != nil {
		return err
	}
	defer discard()
	skipOvertaken(decisions, overtaken)
	summary, err := in.apply(ctx, lifecycle.Roster, decisions)
	if err != nil {
		return err
	}
	warning := in.ScopeWarning(lifecycle.Roster, file.People)
	unusable := func(d employee.Decision) bool { return d.Result == employee.Failed && d.Email != "" } // a footer is nobody
	if warning != "" || summary.Results[employee.Failed] > 0 && packed.Any(decisions, unusable) {
		in.metrics.Write(metric.Counts{metric.HRReadsFailed: 1})
	}
	notes := slices.Concat(file.Notes, []string{in.folderNote(key), in.SourceNote([]employee.Record{file.People.At(0)}), warning})
	return in.report(ctx, reportKey, slices.DeleteFunc(notes, func(note string) bool { return note == "" }), decisions)
}

func (in *intake) refuse(ctx context.Context, key, reportKey, why string) error {
	refused := refusal.New(refusal.InvalidEvent, "The roster %q was refused, and nothing in it was applied: %s, and drop this.", key, why)
	return cmp.Or(in.report(ctx, reportKey, nil, alone(employee.Decision{Result: employee.Failed, Detail: refused.Detail})), error(refused))
}

func (in *intake) report(ctx context.Context, key string, notes []string, decisions employee.Decisions) error {
	err := in.store(ctx, key+reportSuffix, "text/csv; charset=utf-8", func(out io.Writer) error {
		table := sheet.NewWriter(out, "line", "person_id", "email", "result", "detail")
		for _, note := range notes {
			table.Row("", "", "", "note", note)
		}
		for d := range packed.Values(decisions) {
			table.Row(strings.TrimPrefix(strconv.Itoa(d.Line), "0"), d.PersonID, d.Email, string(d.Result), d.Detail)
		}
		return cmp.Or(decisions.Err(), table.Flush())
	})
	if err != nil {
		return fmt.Errorf("write a roster's report: %w", err)
	}
	return nil
}
