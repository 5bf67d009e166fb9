package plan

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/queue"
)

// RequestPreview has intake read everyone in the HR system without applying
// anything. The function that it returns gives nil until the read is there.
func RequestPreview(ctx context.Context, s stack.Stack) (func(context.Context) (*intake.Preview, error), error) {
	name, client := "previews/"+rand.Text(), export.NewS3(s.AWS)
	_, err := s.Send(ctx, queue.Intake, queue.Read{Preview: name}.Body())
	return func(ctx context.Context) (*intake.Preview, error) {
		out, err := client.GetObject(ctx, &s3.GetObjectInput{Bucket: &s.RosterBucket, Key: new(name + intake.PreviewSuffix)})
		if _, notYet := errors.AsType[*types.NoSuchKey](err); notYet {
			return nil, nil
		}
		var p intake.Preview
		if err == nil {
			p, err = intake.ReadPreview(out.Body)
			err = errors.Join(err, out.Body.Close())
		}
		if err == nil && p.Format > intake.PreviewFormat {
			err = fmt.Errorf("it has format %d, which needs a later version of this tool", p.Format)
		}
		if err != nil {
			return nil, fmt.Errorf("fetch intake's read: %w", err)
		}
		return &p, nil
	}, err
}
