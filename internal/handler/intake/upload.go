package intake

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/internal/text/textfile"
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
	data, err := in.download(ctx, key, u.version, "")
	if isGone(err) {
		return refusal.New(refusal.InvalidEvent, "The roster %q was removed before it was read. Upload it again, and drop this.", key)
	}
	if err != nil && !errors.Is(err, textfile.ErrTooLarge) {
		return err
	}
	overtaken, laterErr := in.overtaken(ctx, u)
	if laterErr != nil {
		return laterErr
	}
	reportKey := key
	if overtaken != nil { // the later file has the usual one
		reportKey += "." + u.version
	}
	var file roster.Roster
	if err == nil {
		file, err = roster.Read(data, in.optionsFor(key))
	}
	switch why, ledgerErr := in.misplaced(ctx, key, file.Records); {
	case ledgerErr != nil:
		return ledgerErr
	case why != "":
		return in.refuse(ctx, key, reportKey, why+". Upload it again")
	case err != nil:
		return in.refuse(ctx, key, reportKey, err.Error()+". Upload a corrected file")
	}

	decisions, err := in.Plan(ctx, lifecycle.Roster, u.at, file.Records)
	if err != nil {
		return err
	}
	skipOvertaken(decisions, overtaken)
	if err := in.apply(ctx, lifecycle.Roster, decisions); err != nil {
		return err
	}
	notes := slices.DeleteFunc(append(file.Notes, in.folderNote(key), in.SourceNote(file.Records)), func(note string) bool { return note == "" })
	amiss := false
	if warning := in.ScopeWarning(lifecycle.Roster, file.Records); warning != "" {
		notes, amiss = append(notes, warning), true
	}
	for _, d := range decisions {
		amiss = amiss || d.Result == employee.Failed && d.Email != "" // a footer is nobody
	}
	if amiss {
		in.metrics.Write(metric.Counts{metric.HRReadsFailed: 1})
	}
	return in.report(ctx, reportKey, notes, decisions)
}

func (in *intake) refuse(ctx context.Context, key, reportKey, why string) error {
	refused := refusal.New(refusal.InvalidEvent, "The roster %q was refused, and nothing in it was applied: %s, and drop this.", key, why)
	return cmp.Or(in.report(ctx, reportKey, nil, []employee.Decision{{Result: employee.Failed, Detail: refused.Detail}}), error(refused))
}

func (in *intake) report(ctx context.Context, key string, notes []string, decisions []employee.Decision) error {
	var body bytes.Buffer
	table := sheet.NewWriter(&body, "line", "person_id", "email", "result", "detail")
	for _, note := range notes {
		table.Row("", "", "", "note", note)
	}
	for _, d := range decisions {
		table.Row(strings.TrimPrefix(strconv.Itoa(d.Line), "0"), d.PersonID, d.Email, string(d.Result), d.Detail)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := in.s3.PutObject(ctx, &s3.PutObjectInput{
		Bucket: &in.bucket, Key: aws.String(key + reportSuffix), Body: bytes.NewReader(body.Bytes()), ContentType: aws.String("text/csv; charset=utf-8"),
	})
	if err != nil {
		return fmt.Errorf("write a roster's report: %w", err)
	}
	return nil
}
