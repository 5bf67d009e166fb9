package console

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"net/http"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/signin"
)

//go:embed pages/*.html
var pages embed.FS

//go:embed style.css
var styleSheet []byte

// stylePath changes with the sheet, which can therefore be cached.
var stylePath = fmt.Sprintf("/style.css?%.4x", sha256.Sum256(styleSheet))

func (v *visit) style() error {
	v.w.Header().Set("Content-Type", "text/css; charset=utf-8")
	v.w.Header().Set("Cache-Control", "max-age=86400")
	_, err := v.w.Write(styleSheet)
	return err
}

// page is a template inside the layout, which shows a T.
type page[T any] struct{ template *template.Template }

func newPage[T any](file string) page[T] {
	functions := template.FuncMap{
		"day":    func(t time.Time) string { return t.Format("2 January 2006") },
		"moment": func(t time.Time) string { return t.Format(momentLayout) },
		"number": number, "count": count, "short": short,
	}
	return page[T]{template.Must(template.New("layout.html").Funcs(functions).ParseFS(pages, "pages/layout.html", "pages/parts.html", "pages/"+file))}
}

// frame is what the layout shows around a page.
type frame[T any] struct {
	Title, Style string
	Sections     []section // none for a stranger
	Who          signin.Identity
	Role         Role
	Token        string // for its forms
	Done         string // what the visitor has just done
	Zone         string
	Page         T
}

// SignedIn reports whether there is anyone to sign out.
func (f frame[T]) SignedIn() bool { return f.Role > Stranger }

// HasRole reports whether the visitor may see more than what is theirs to decide.
func (f frame[T]) HasRole() bool { return f.Role > Guest }

type section struct {
	link
	Current bool
}

func sectionsOf(role Role) (all []link) {
	if role >= Reader {
		all = []link{{"/", "Overview"}, {"/reviews", "Reviews"}, {"/people", "People"}, {"/audits", "Audits"}}
	}
	if role >= Guest {
		all = append(all, link{toCertifications.Path, "Certifications"})
	}
	return all
}

// outcomes are what ?done= can say. It is a code, so that no link can put words on a page.
var outcomes = map[string]string{
	"approved":  "You approved it. What follows from that is done within a minute or two.",
	"waits":     "Your answer is recorded. All changes are paused, so what follows from it waits until an operator resumes.",
	"rejected":  "You rejected it.",
	"partly":    "A part of it has been decided. These people are still waiting.",
	"dismissed": "You dismissed them. Their accounts are being deleted: reload this page to see that they are gone. Have their sign-in blocked too.",
	"paused":    "You paused all changes.",
	"resumed":   "You ended the pause. What was waiting begins within a minute.",
	"kept":      "Your decision to keep is recorded.",
	"kept-some": "Not all were kept. An account was left as it is if it is to be removed, is your own, or is no longer on this list.",
	"to-remove": "Your decision to remove is recorded. Nothing is deleted until the certification is closed.",
	"assigned":  "You gave them to someone else. If mail is set up, they are told.",
	"asked":     "It is being tried again. Look again in a minute.",
}

func (p page[T]) show(v *visit, title string, content T) error {
	return p.write(v, http.StatusOK, title, content)
}

func (p page[T]) write(v *visit, status int, title string, content T) error {
	f := frame[T]{Title: title, Style: stylePath, Who: v.who, Role: v.role, Token: signin.FormToken(v.r), Zone: v.zone.String(), Page: content}
	if status == http.StatusOK {
		f.Done = outcomes[v.query("done")]
	}
	first, _, _ := strings.Cut(strings.TrimPrefix(v.r.URL.Path, "/"), "/")
	for _, l := range sectionsOf(v.role) {
		f.Sections = append(f.Sections, section{l, l.Path == "/"+first})
	}
	var body bytes.Buffer // so that a failure leaves no half page
	if err := p.template.Execute(&body, f); err != nil {
		return fmt.Errorf("render a page: %w", err)
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(status)
	_, err := body.WriteTo(v.w)
	return err
}

// confirmation is the second page of whatever deletes or links. Its form repeats the first, with the seal of what it shows.
type confirmation struct {
	Lead     string
	Items    []string
	Warnings []string
	Final    bool // whether it deletes
	Ask      *question

	Action, Back string
	Fields       []hidden
}

// question is a field that a confirmation requires.
type question struct {
	Name, Label, Hint, Value string
	Most                     int    // characters
	Problem                  string // with the last answer
}

type hidden struct{ Name, Value string }

var confirmPage = newPage[confirmation]("confirm.html")

// confirmed reports whether the form is a confirmation's.
func (v *visit) confirmed() bool { return v.field("confirm") != "" }
