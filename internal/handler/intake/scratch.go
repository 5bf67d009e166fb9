package intake

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/text/textfile"
)

// spool is a [packed.Store] on disk.
type spool struct {
	*textfile.Scratch
	written int64
	pending []byte // what follows that

	// A pass through the values in their order is served from a window, and other reads by themselves.
	window       []byte
	windowOffset int64
	nextOffset   int64 // where the last value that was read ends
}

const spoolBuffer, spoolWindow = 256 << 10, 32 << 10

// Put implements [packed.Store].
func (s *spool) Put(data []byte) (packed.Place, error) {
	if len(s.pending) > spoolBuffer {
		if _, err := s.WriteAt(s.pending, s.written); err != nil {
			return packed.Place{}, fmt.Errorf("write a scratch file: %w", err)
		}
		s.written, s.pending = s.written+int64(len(s.pending)), s.pending[:0]
	}
	place := packed.Place{Offset: s.written + int64(len(s.pending)), Size: len(data)}
	s.pending = append(s.pending, data...)
	return place, nil
}

// Get implements [packed.Store].
func (s *spool) Get(p packed.Place) (string, error) {
	if p.Offset >= s.written {
		return string(s.pending[p.Offset-s.written:][:p.Size]), nil
	}
	end := p.Offset + int64(p.Size)
	if p.Offset < s.windowOffset || end > s.windowOffset+int64(len(s.window)) {
		size := p.Size
		if p.Offset == s.nextOffset {
			size = int(min(int64(p.Size+spoolWindow), s.written-p.Offset))
		}
		window := slices.Grow(s.window[:0], size)[:size]
		s.window = nil
		if _, err := s.ReadAt(window, p.Offset); err != nil {
			return "", fmt.Errorf("read a scratch file: %w", err)
		}
		s.window, s.windowOffset = window, p.Offset
	}
	s.nextOffset = end
	return string(s.window[p.Offset-s.windowOffset:][:p.Size]), nil
}

// PlanOnDisk is [Planner.Plan] for a read of any size. The decisions last until discard is called.
func (p Planner) PlanOnDisk(ctx context.Context, source string, at time.Time, records employee.Records) (decisions employee.Decisions, discard func(), err error) {
	scratch, err := textfile.NewScratch()
	if err != nil {
		return nil, nil, err
	}
	decisions = packed.NewList[employee.Decision](&spool{Scratch: scratch})
	if err := p.plan(ctx, source, at, records, decisions); err != nil {
		scratch.Discard()
		return nil, nil, err
	}
	return decisions, scratch.Discard, nil
}

// store puts what write writes in the roster bucket, by way of the disk.
func (in *intake) store(ctx context.Context, key, contentType string, write func(io.Writer) error) error {
	scratch, err := textfile.NewScratch()
	if err != nil {
		return err
	}
	defer scratch.Discard()
	out := bufio.NewWriterSize(scratch, spoolBuffer)
	if err := cmp.Or(write(out), out.Flush()); err != nil {
		return err
	}
	size, err := scratch.Seek(0, io.SeekCurrent)
	if err == nil {
		_, err = in.s3.PutObject(ctx, &s3.PutObjectInput{Bucket: &in.bucket, Key: &key, ContentType: &contentType, Body: io.NewSectionReader(scratch, 0, size)})
	}
	return err
}
