package sandbox

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"

	"github.com/helixprov/helixprov/internal/platform/export"
)

// completeNotice gives a notification of the emulator's what S3's has: the object's
// version, and its time by the sandbox's clock. Any other body is returned as it is.
func (s *Sandbox) completeNotice(ctx context.Context, body string, sent time.Time) string {
	var notice events.S3Event
	if !strings.Contains(body, `"eTag"`) || json.Unmarshal([]byte(body), &notice) != nil || len(notice.Records) != 1 || notice.Records[0].S3.Object.VersionID != "" {
		return body
	}
	r := &notice.Records[0]
	r.EventTime = sent
	out, err := export.NewS3(s.AWS).ListObjectVersions(ctx, &s3.ListObjectVersionsInput{Bucket: &r.S3.Bucket.Name, Prefix: &r.S3.Object.URLDecodedKey})
	if err != nil {
		return body
	}
	versions := slices.DeleteFunc(out.Versions, func(v types.ObjectVersion) bool {
		return aws.ToString(v.Key) != r.S3.Object.URLDecodedKey || strings.Trim(aws.ToString(v.ETag), `"`) != r.S3.Object.ETag
	})
	// The same contents may have been uploaded before.
	if i := max(slices.IndexFunc(versions, func(v types.ObjectVersion) bool { return aws.ToBool(v.IsLatest) }), 0); len(versions) > 0 {
		r.S3.Object.VersionID = aws.ToString(versions[i].VersionId)
	}
	return jsonText(notice)
}
