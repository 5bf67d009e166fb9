package mail

import (
	_ "embed"
	"html/template"
	"strings"
	"unicode"
)

// Message is a subject and some paragraphs.
type Message struct {
	Subject    string
	Paragraphs []Paragraph
}

// Paragraph has any of its three parts, in this order.
type Paragraph struct {
	Title string // stands out
	Text  string
	Link  Link
}

// Link is left out if it has no URL.
type Link struct{ Label, URL string }

//go:embed message.html
var layout string

var page = template.Must(template.New("mail").Funcs(template.FuncMap{"line": oneLine}).Parse(layout))

func (m Message) html() (string, error) {
	var body strings.Builder
	err := page.Execute(&body, m)
	return body.String(), err
}

func (m Message) text() string {
	var paragraphs []string
	for _, p := range m.Paragraphs {
		parts := []string{p.Title, p.Text}
		if p.Link.URL != "" {
			parts = append(parts, p.Link.Label+": "+p.Link.URL)
		}
		var lines strings.Builder
		for _, part := range parts {
			if line := oneLine(part); line != "" {
				lines.WriteString(line + "\n")
			}
		}
		paragraphs = append(paragraphs, lines.String())
	}
	return strings.Join(paragraphs, "\n")
}

// oneLine makes a space of whatever would break a line, or turn the text after it round.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "\uFFFD"), func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	}), " ")
}
