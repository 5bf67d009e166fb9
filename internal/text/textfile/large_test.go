package textfile_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

func TestAStreamedTextIsTheSameAsOneThatIsHeld(t *testing.T) {
	scratch, err := textfile.NewScratch()
	if err != nil {
		t.Fatal(err)
	}
	defer scratch.Discard()
	long := strings.Repeat("𠮷", 40_000) // so that pieces end inside a letter
	for data, streams := range map[string]bool{
		"": true, "\uFEFF\uFEFFa\r\nb\x1a": true, long: true, "a" + long: true, "ab" + long: true, "abc" + long: true,
		long + "\xfc": false, long[:len(long)-1]: false, strings.Repeat("\x80", 70_000): false, "a\rb": false, "\xFF\xFEa\x00": false,
	} {
		file, err := scratch.Fill(strings.NewReader(data))
		text, ok, openErr := file.AsUTF8()
		if err = errors.Join(err, openErr); err != nil || ok != streams {
			t.Errorf("%.20q streams: %t, %v", data, ok, err)
		} else if want, _ := textfile.Unicode([]byte(data)); ok {
			if got, err := text.Whole(); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%.20q gives %.20q, %v", data, got, err)
			}
		}
	}
}
