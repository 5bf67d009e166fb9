package textfile

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// Scratch is a temporary file. Its contents are personal data, so it has no
// name where the system allows that, and then goes even if the program is killed.
type Scratch struct {
	*os.File
	named bool
}

// NewScratch returns an empty one.
func NewScratch() (*Scratch, error) {
	file, err := os.CreateTemp("", "helixprov-")
	if err != nil {
		return nil, fmt.Errorf("make a scratch file: %w", err)
	}
	return &Scratch{file, os.Remove(file.Name()) != nil}, nil
}

// Discard closes and removes it.
func (s *Scratch) Discard() {
	if _ = s.Close(); s.named { // nothing of it is wanted any more
		_ = os.Remove(s.Name())
	}
}

// Fill gives it the contents of r, which may be of at most [MaxStreamed], in place of any before.
func (s *Scratch) Fill(r io.Reader) (File, error) {
	size, err := io.Copy(io.NewOffsetWriter(s.File, 0), io.LimitReader(r, MaxStreamed+1))
	if size > MaxStreamed {
		err = errors.Join(err, ErrTooLargeToStream)
	}
	return Stored(s.File, size), err
}
