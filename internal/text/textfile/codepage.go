package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gosimple/unidecode"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// Any is [Unicode] for a text that may be in a code page. That is the named
// one, or else the likeliest, which the note then tells of.
func Any(data []byte, codePage string) (text []byte, note string, err error) {
	var page encoding.Encoding
	if codePage != "" {
		if page, err = htmlindex.Get(codePage); err != nil {
			return nil, "", fmt.Errorf("%q is not an encoding such as windows-1250", codePage)
		}
	}
	text, err = Unicode(data)
	if !errors.Is(err, ErrNotUnicode) {
		return text, "", err
	}
	if page == nil {
		likeliest := guess(data)
		if likeliest == nil {
			return nil, "", err
		}
		page, note = likeliest, fmt.Sprintf("the text is not Unicode, and was read as %s: check the accents", likeliest)
	}
	if data, err = page.NewDecoder().Bytes(data); err != nil {
		return nil, "", err
	}
	text, err = Unicode(data)
	return text, note, err
}

// codePages is in order of preference.
var codePages = []*charmap.Charmap{
	charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254, charmap.Windows1257,
	charmap.Macintosh, charmap.CodePage850,
}

const sampleBytes = 100 << 10

// guess prefers the code page under which names agree with the plain spelling
// that the same line has of them, as in an address. It returns nil for a text
// that is partly UTF-8, or that no code page makes plausible.
func guess(data []byte) *charmap.Charmap {
	var sample []byte
	wellFormed := 0
	for line := range bytes.Lines(data) {
		if bytes.ContainsFunc(line, func(r rune) bool { return r >= utf8.RuneSelf }) && len(sample) < sampleBytes {
			if sample = append(sample, line[:min(len(line), sampleBytes)]...); utf8.Valid(line) {
				wellFormed++
			}
		}
	}
	if wellFormed > bytes.Count(sample, []byte("\n"))/10 {
		return nil
	}

	var best *charmap.Charmap
	bestScore := 0
	for i, page := range codePages {
		text, _ := page.NewDecoder().String(string(sample)) // every byte has a meaning or a replacement
		agreeing, odd := judge(strings.ToLower(text))
		score := 2 * agreeing
		if odd == 0 && i < 2 {
			score++
		}
		if score > bestScore && odd <= agreeing {
			best, bestScore = page, score
		}
	}
	return best
}

// judge counts the words with accents that their line also has without, and
// those that no Latin language would have.
func judge(text string) (agreeing, odd int) {
	for line := range strings.Lines(text) {
		for word := range strings.FieldsFuncSeq(line, func(r rune) bool {
			return r < utf8.RuneSelf && !unicode.IsLetter(r) || strings.ContainsRune("\u00A0‘’“”„–—…€°·®©™", r)
		}) {
			accented, others := 0, 0
			for _, r := range word {
				if !unicode.IsLetter(r) {
					others++
				} else if r >= utf8.RuneSelf {
					accented++
				}
			}
			length := utf8.RuneCountInString(word)
			switch plain := strings.ToLower(unidecode.Unidecode(word)); {
			case others > 0 && length > 1:
				odd++
			case accented > 0 && len(plain) >= max(length, 3) && len(line) < 4096 && strings.Contains(line, plain):
				agreeing++
			case accented > 3 && accented == length && !strings.ContainsFunc(word, func(r rune) bool { return !unicode.Is(unicode.Latin, r) }):
				odd++
			}
		}
	}
	return agreeing, odd
}
