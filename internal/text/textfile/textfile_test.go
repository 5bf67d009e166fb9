package textfile_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

func values(data string) string {
	found, err := textfile.Values([]byte(data))
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, v := range found {
		parts = append(parts, fmt.Sprintf("%d:%s", v.Line, strings.Join(strings.Fields(string(v.Data)), "")))
	}
	return strings.Join(parts, " ")
}

func TestValuesOfEachLayoutInEachEncoding(t *testing.T) {
	for text, want := range map[string]string{
		"\n{\n \"a\": \"ë\"\n}\n":            `2:{"a":"ë"}`,
		"[\r\n {\"a\":1},\r\n {\"a\":2}]":    `2:{"a":1} 3:{"a":2}`,
		"{\"a\":1}\n\n{\"a\":2}":             `1:{"a":1} 3:{"a":2}`,
		"{\"a\":1}\r{\"a\":2}\r":             `1:{"a":1} 2:{"a":2}`,
		"{\"a\":1}\n{\"a\":\n{\"a\":3}\n":    `1:{"a":1} 2:{"a": 3:{"a":3}`,
		"{\"a\":1}\n\uFEFF{\"a\":2}\n":       `1:{"a":1} 2:{"a":2}`,
		"{\n\"a\":1,\n}":                     `line 3: not valid JSON: invalid character '}' looking for beginning of object key string`,
		"[\n{\"a\":1}\n{\"a\":2}\n{}\n{}\n]": `line 3: not valid JSON: invalid character '{' after array element`,
		" \n":                                ``,
	} {
		for _, saved := range []encoding.Encoding{
			unicode.UTF8, unicode.UTF8BOM,
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
			unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		} {
			data, err := saved.NewEncoder().String(text)
			if got := values(data); err != nil || got != want {
				t.Errorf("%q in %v: got %s, want %s", text, saved, got, want)
			}
		}
	}
}

func TestACodePageIsRefusedByLine(t *testing.T) {
	if got := values("{}\n{\"a\":\"M\xfcller\"}"); !strings.HasPrefix(got, "line 2: the text is neither UTF-8") {
		t.Errorf("got %s", got)
	}
}

func TestAFileOverTheLimitIsRefusedUnread(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "large"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if err := file.Truncate(textfile.MaxBytes + 1); err != nil {
		t.Fatal(err)
	}
	_, err = textfile.ReadAll(file)
	if position, _ := file.Seek(0, 1); !errors.Is(err, textfile.ErrTooLarge) || position != 0 {
		t.Errorf("got %v after %d bytes", err, position)
	}
}
