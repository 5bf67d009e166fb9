package roster

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

// window is between a text and its decoder. It counts lines, and bounds what the decoder can hold.
type window struct {
	text   io.Reader
	unseen bytes.Buffer // what the decoder has been given beyond offset
	offset int64
	feeds  int // before offset
}

const maxEntry = 100_000_000

var errLongEntry = errors.New("an entry, or a part beside the entries, is larger than the limit of 100 MB")

func newWindow(text textfile.File) *window {
	return &window{text: bufio.NewReaderSize(text.Open(), int(min(text.Size(), 64<<10)))}
}

func (w *window) Read(p []byte) (int, error) {
	if w.unseen.Len() > maxEntry {
		return 0, errLongEntry
	}
	n, err := w.text.Read(p)
	w.unseen.Write(p[:n])
	return n, err
}

// moveTo says how far the decoder has come, and returns the line there.
func (w *window) moveTo(offset int64) int {
	w.feeds += bytes.Count(w.unseen.Next(int(offset-w.offset)), []byte("\n"))
	w.offset = offset
	return w.feeds + 1
}
