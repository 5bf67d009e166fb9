package roster

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// SourcesPattern is the form of the parameter RosterSources: names with commas between, each
// perhaps with its own settings, as in "acme,sub(date-order=dmy;id=Staff No)".
const SourcesPattern = `^(` + sourcePattern + `(, *` + sourcePattern + `)*)?$`

const (
	namePattern   = `[A-Za-z0-9][A-Za-z0-9_-]{0,39}`
	sourcePattern = `(` + namePattern + `)( *\([^()]*\))?`
)

// SourcesLook says in words what [SourcesPattern] takes.
const SourcesLook = "names of up to 40 letters, digits, - and _, with commas between, as in acme,sub(date-order=dmy;id=Staff No)"

var (
	wholeName, wholeList = regexp.MustCompile(`^` + namePattern + `$`), regexp.MustCompile(SourcesPattern)
	oneSource            = regexp.MustCompile(sourcePattern)
)

// CheckSourceName says why no source can have that name, if so.
func CheckSourceName(name string) error {
	if !wholeName.MatchString(name) {
		return errors.New("a source's name has up to 40 letters, digits, - and _, and begins with a letter or a digit")
	}
	return nil
}

// Qualified returns an id as the ledger has it: NAME:ID, if its source has a name. An id
// that is so already stays, since an export may have been given the prefix by hand.
func Qualified(source, id string) string {
	if source == "" || id == "" || strings.HasPrefix(id, source+":") {
		return id
	}
	return source + ":" + id
}

// qualify makes a row its source's. Every id that a row has gets its prefix here.
func qualify(r *employee.Record, source string) {
	if source != "" {
		r.Source = employee.Source{Name: source, Known: true}
	}
	if r.ID = Qualified(source, r.ID); !isAddress(r.Manager) {
		r.Manager = Qualified(source, r.Manager)
	}
}

// Sources are the ways in which a stack reads its rosters.
type Sources struct {
	// Unnamed is for rosters without a name.
	Unnamed Options

	named []Options
}

// ParseSources reads the parameter RosterSources. A source has unnamed's date
// order, encoding and columns, but for those of the three that it gives itself.
func ParseSources(text string, unnamed Options) (Sources, error) {
	s := Sources{Unnamed: unnamed}
	if !wholeList.MatchString(text) {
		return s, errors.New("must be " + SourcesLook)
	}
	for _, parts := range oneSource.FindAllStringSubmatch(text, -1) {
		if !lifecycle.IsEmployee(Qualified(parts[1], "1")) {
			return Sources{Unnamed: unnamed}, fmt.Errorf("no source can be called %s, since the stack's own ids begin so", parts[1])
		}
		// Logins and the scope's guard against misspellings would take such names for one.
		if i := slices.IndexFunc(s.named, func(o Options) bool { return headerKey(o.Source) == headerKey(parts[1]) }); i >= 0 {
			return Sources{Unnamed: unnamed}, fmt.Errorf("the names %s and %s must differ in more than letter case and punctuation", s.named[i].Source, parts[1])
		}
		s.named = append(s.named, unnamed.forSource(parts[1], strings.Trim(parts[2], " ()")))
	}
	return s, nil
}

func (o Options) forSource(name, settings string) Options {
	o.Source = name
	var columns []string
	for setting := range strings.SplitSeq(settings, ";") {
		switch key, value, isPair := strings.Cut(setting, "="); {
		case isPair && headerKey(key) == "dateorder":
			o.DateOrder = strings.TrimSpace(value)
		case isPair && headerKey(key) == "encoding":
			o.Encoding = strings.TrimSpace(value)
		case strings.TrimSpace(setting) != "":
			columns = append(columns, setting)
		}
	}
	if columns != nil {
		o.Columns = columns
	}
	return o
}

// Check says what is wrong with any source's options.
func (s Sources) Check() error {
	if err := s.Unnamed.Check(); err != nil { // the others may only have inherited it
		return err
	}
	var errs []error
	for _, o := range s.named {
		if err := o.Check(); err != nil {
			errs = append(errs, fmt.Errorf("the source %s in RosterSources: %w", o.Source, err))
		}
	}
	return errors.Join(errs...)
}

// IsEmpty reports whether no source has a name.
func (s Sources) IsEmpty() bool { return s.named == nil }

// Names lists the sources.
func (s Sources) Names() (names []string) {
	for _, o := range s.named {
		names = append(names, o.Source)
	}
	return names
}

// Options returns a listed source's, or for no name those of rosters without one.
func (s Sources) Options(name string) (Options, error) {
	switch i := s.index(name); {
	case name == "":
		return s.Unnamed, nil
	case i >= 0:
		return s.named[i], nil
	case s.IsEmpty():
		return Options{}, fmt.Errorf("the source %q is not in the stack's parameter RosterSources, which is empty; add it, and deploy", name)
	}
	return Options{}, fmt.Errorf("the source %q is not in the stack's parameter RosterSources, which has %s", name, strings.Join(s.Names(), ", "))
}

// Of returns the listed source whose prefix an id has, or "".
func (s Sources) Of(id string) string {
	if name, _, prefixed := strings.Cut(id, ":"); prefixed && s.index(name) >= 0 {
		return name
	}
	return ""
}

func (s Sources) index(name string) int {
	return slices.IndexFunc(s.named, func(o Options) bool { return o.Source == name })
}

// advised keeps a refusal from sending a source's owner to the parameters that all rosters share.
func (o Options) advised(err error) error {
	if err == nil || o.Source == "" || !strings.Contains(err.Error(), "the parameter Roster") {
		return err
	}
	return fmt.Errorf("%w. A source's own settings go in RosterSources, as in %s(date-order=dmy;encoding=windows-1250;id=Staff No)", err, o.Source)
}
