package intake

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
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

// fetched is a version of a roster, or why it is refused.
type fetched struct {
	roster.Packed
	fault error
}

// fetch reads a version of a file, or without one the latest. It returns nil if that version is unwanted.
func (in *intake) fetch(ctx context.Context, key, version, unwanted string) (*fetched, error) {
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
	case aws.ToInt64(out.ContentLength) > textfile.MaxStreamed:
		return refused(textfile.ErrTooLargeToStream), nil
	}
	scratch, err := textfile.NewScratch()
	if err != nil {
		return nil, err
	}
	defer scratch.Discard()
	file, err := scratch.Fill(out.Body)
	if err != nil {
		return nil, fmt.Errorf("read a roster: %w", err)
	}
	read, err := roster.ReadFile(file, in.optionsFor(key))
	if _, ofTheDisk := errors.AsType[*fs.PathError](err); ofTheDisk {
		return nil, fmt.Errorf("read a roster: %w", err)
	} else if err != nil {
		return refused(err), nil
	}
	return &fetched{Packed: read}, nil
}

func refused(fault error) *fetched {
	return &fetched{roster.Packed{People: packed.Of[employee.Record](nil)}, fault}
}

// overtaken returns the ids of those whom a later file under the same key speaks of, or nil
// if there is no such file. That file may say nothing new of them, and so send no event
// that would outrank this one's.
func (in *intake) overtaken(ctx context.Context, u upload) (*employee.Directory, error) {
	if u.version == "" {
		return nil, nil
	}
	later, err := in.fetch(ctx, u.key, "", u.version) // its own notice reports its faults
	if isGone(err) {
		err = nil
	}
	if later == nil {
		return nil, err
	}
	ids := packed.NewList[employee.Record](new(packed.Arena))
	for r := range packed.Values(later.People) {
		if r.Problem == "" {
			ids.Append(employee.Record{ID: r.ID})
		}
	}
	return new(employee.NewDirectory(ids)), nil
}

func skipOvertaken(decisions employee.Decisions, overtaken *employee.Directory) {
	for i := 0; overtaken != nil && i < decisions.Len(); i++ {
		if d := decisions.At(i); overtaken.Has(d.PersonID) {
			decisions.Set(i, employee.Decision{Line: d.Line, PersonID: d.PersonID, Email: d.Email, Result: employee.Skipped, Detail: "a later upload has this person"})
		}
	}
}
