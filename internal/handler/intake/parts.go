package intake

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/source/hris"
)

// partStore keeps the parts of a long read in ReadBucket. Only those count that the ledger has.
type partStore struct {
	s3     *s3.Client
	bucket string
}

func partKey(of ledger.Snapshot, n int) *string { return new(fmt.Sprintf("%s/%d.json", of.ID, n)) }

// add stores a further part, and returns the snapshot with it.
func (s partStore) add(ctx context.Context, to ledger.Snapshot, part *hris.Part) (ledger.Snapshot, error) {
	body, err := part.MarshalJSON()
	if err == nil {
		_, err = s.s3.PutObject(ctx, &s3.PutObjectInput{Bucket: &s.bucket, Key: partKey(to, to.Parts), Body: bytes.NewReader(body)})
	}
	if err != nil {
		return to, fmt.Errorf("store a part of a read of HR: %w", err)
	}
	to.Parts, to.Whole = to.Parts+1, part.IsLast()
	return to, nil
}

func (s partStore) get(ctx context.Context, of ledger.Snapshot, n int) (*hris.Part, error) {
	var body []byte
	out, err := s.s3.GetObject(ctx, &s3.GetObjectInput{Bucket: &s.bucket, Key: partKey(of, n)})
	if err == nil {
		body, err = io.ReadAll(out.Body)
		err = errors.Join(err, out.Body.Close())
	}
	if err != nil {
		return nil, fmt.Errorf("fetch a part of a read of HR: %w", err)
	}
	part := &hris.Part{}
	return part, part.UnmarshalJSON(body)
}

func (s partStore) all(ctx context.Context, of ledger.Snapshot) iter.Seq2[*hris.Part, error] {
	return func(yield func(*hris.Part, error) bool) {
		for n := range of.Parts {
			if !yield(s.get(ctx, of, n)) {
				return
			}
		}
	}
}

// remove deletes a snapshot's parts, and the one that a turn may have stored just before it died.
func (s partStore) remove(ctx context.Context, of ledger.Snapshot) error {
	for n := 0; n <= of.Parts && of.ID != ""; n++ {
		if _, err := s.s3.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &s.bucket, Key: partKey(of, n)}); err != nil {
			return fmt.Errorf("delete the parts of a read of HR, which now stay until they expire: %w", err)
		}
	}
	return nil
}
