package intake

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/text/textfile"
)

// upload is one version of a roster.
type upload struct {
	key, version string

	// at is when it was uploaded. S3's notice can come late or twice, and must not then outrank a later file.
	at time.Time
}

func uploadOf(record events.S3EventRecord, sent time.Time) upload {
	u := upload{key: record.S3.Object.URLDecodedKey, version: record.S3.Object.VersionID, at: record.EventTime}
	// A time in whole seconds could tie with the next file's.
	if lag := sent.Sub(u.at); u.at.IsZero() || lag < 0 || lag < 2*time.Second && u.at.Nanosecond() == 0 {
		u.at = sent
	}
	return u
}

func isGone(err error) bool {
	e, ok := errors.AsType[smithy.APIError](err)
	return ok && (e.ErrorCode() == "NoSuchKey" || e.ErrorCode() == "NoSuchVersion")
}

// download returns a version of a file, or without one the latest, unless its version is unwanted.
func (in *intake) download(ctx context.Context, key, version, unwanted string) ([]byte, error) {
	request := &s3.GetObjectInput{Bucket: &in.bucket, Key: &key}
	if version != "" {
		request.VersionId = &version
	}
	out, err := in.s3.GetObject(ctx, request)
	if err != nil {
		return nil, fmt.Errorf("read a roster: %w", err)
	}
	defer func() { _ = out.Body.Close() }()
	switch {
	case unwanted != "" && aws.ToString(out.VersionId) == unwanted:
		return nil, nil
	case aws.ToInt64(out.ContentLength) > textfile.MaxBytes:
		return nil, textfile.ErrTooLarge
	}
	return textfile.ReadAll(out.Body)
}

// overtaken returns the ids of those whom a later file under the same key speaks of, or nil
// if there is no such file. That file may say nothing new of them, and so send no event
// that would outrank this one's.
func (in *intake) overtaken(ctx context.Context, u upload) (map[string]bool, error) {
	if u.version == "" {
		return nil, nil
	}
	data, err := in.download(ctx, u.key, "", u.version)
	if isGone(err) || errors.Is(err, textfile.ErrTooLarge) {
		err = nil
	}
	if data == nil || err != nil {
		return nil, err
	}
	later, _ := roster.Read(data, in.optionsFor(u.key)) // its own notice reports its faults
	ids := make(map[string]bool, len(later.Records))
	for _, r := range later.Records {
		ids[r.ID] = r.Problem == ""
	}
	return ids, nil
}

func skipOvertaken(decisions []employee.Decision, overtaken map[string]bool) {
	for i, d := range decisions {
		if overtaken[d.PersonID] {
			decisions[i] = employee.Decision{Line: d.Line, PersonID: d.PersonID, Email: d.Email, Result: employee.Skipped, Detail: "a later upload has this person"}
		}
	}
}
