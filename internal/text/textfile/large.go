package textfile

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf8"
)

// MaxStreamed is the size of the largest file that is read piece by piece.
const MaxStreamed = 1_000_000_000

// ErrTooLargeToStream means that a file has more than [MaxStreamed].
var ErrTooLargeToStream = errors.New("the file is larger than the limit of 1 GB")

// File is the bytes of a file, which may be on disk.
type File struct {
	at   io.ReaderAt
	size int64
	data []byte // all of it, if it is in memory
}

// InMemory returns data as a File.
func InMemory(data []byte) File { return File{bytes.NewReader(data), int64(len(data)), data} }

// Stored returns a File that is read as it is needed.
func Stored(at io.ReaderAt, size int64) File { return File{at: at, size: size} }

// Size is in bytes.
func (f File) Size() int64 { return f.size }

// Open reads from the start.
func (f File) Open() *io.SectionReader { return io.NewSectionReader(f.at, 0, f.size) }

// Head returns the first n bytes, or all if there are fewer.
func (f File) Head(n int64) ([]byte, error) {
	if n = min(n, f.size); f.data != nil {
		return f.data[:n], nil
	}
	head := make([]byte, n)
	_, err := io.ReadFull(f.Open(), head)
	return head, err
}

// Whole returns all of a file of at most [MaxBytes].
func (f File) Whole() ([]byte, error) {
	if f.size > MaxBytes {
		return nil, ErrTooLarge
	}
	return f.Head(f.size)
}

const piece = 64 << 10

// AsUTF8 returns what [Unicode] would, without holding it. It reports false if that takes a conversion.
func (f File) AsUTF8() (text File, ok bool, err error) {
	head, err := f.Head(512)
	if err != nil || wideEncoding(head) != nil {
		return File{}, false, err
	}
	var feeds, returns bool
	var last byte
	buffer := make([]byte, min(piece, f.size))
	for at := int64(0); at < f.size; {
		part := buffer[:min(piece, f.size-at)]
		if n, err := f.at.ReadAt(part, at); n < len(part) {
			return File{}, false, err
		}
		if at+int64(len(part)) < f.size {
			part = part[:lastRuneStart(part)] // that one may go on
		}
		if !utf8.Valid(part) {
			return File{}, false, nil
		}
		feeds, returns = feeds || bytes.IndexByte(part, '\n') >= 0, returns || bytes.IndexByte(part, '\r') >= 0
		at, last = at+int64(len(part)), part[len(part)-1]
	}
	from := int64(len(head) - len(bytes.TrimLeft(head, "\uFEFF")))
	size := f.size - from
	if last == '\x1a' {
		size--
	}
	return Stored(io.NewSectionReader(f.at, from, size), size), feeds || !returns, nil
}

func lastRuneStart(part []byte) int {
	i := len(part) - 1
	for i > len(part)-utf8.UTFMax && !utf8.RuneStart(part[i]) {
		i--
	}
	return i
}
