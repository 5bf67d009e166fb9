package scim

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	parser "github.com/scim2/filter-parser/v2"
)

// The limits on a filter or a path.
const (
	maxFilterLength = 2000
	maxFilterDepth  = 16
)

var errUnknown = errors.New("a user has no such attribute")

var (
	token      = regexp.MustCompile(`(?s)"(?:[^"\\]|\\.)*"|[()\[\]]|[^\s()\[\]"]+|"`)
	comparison = regexp.MustCompile(`^(?i:eq|ne|co|sw|ew|gt|ge|lt|le)$`)
	keyword    = regexp.MustCompile(`^(?i:true|false|null)$`)
	plainPath  = regexp.MustCompile(`^(?:(\S+):)?([\w$-]+)(?:\.([\w$-]+))?$`)
	pathFilter = regexp.MustCompile(`(?s)^.+\](?:\.[\w$-]+)?$`) // what follows the opening bracket
	firstName  = regexp.MustCompile(`^[\w$:./-]*`)
	schemaDot  = regexp.MustCompile(`(?i)^(` + regexp.QuoteMeta(coreSchema) + `|` + regexp.QuoteMeta(enterpriseSchema) + `)\.`)
)

// source is a filter or a path in the form that the parser takes. That lacks some
// of JSON's escapes and undoes none, so each value is replaced by its position.
type source struct {
	tokens []string
	values []string
}

// scan also mends two habits of Entra's: a value without quotes, and a comparison
// after brackets, as in emails[type eq "work"].value eq "x".
func scan(input string) (source, error) {
	if utf8.RuneCountInString(input) > maxFilterLength {
		return source{}, fmt.Errorf("it is longer than %d characters", maxFilterLength)
	}
	var s source
	depth, previous := 0, ""
	for _, t := range token.FindAllString(input, -1) {
		value, isValue := t, comparison.MatchString(previous)
		switch previous = t; {
		case t == "(" || t == "[":
			if depth++; depth > maxFilterDepth {
				return source{}, fmt.Errorf("it is nested more than %d levels deep", maxFilterDepth)
			}
		case t == ")" || t == "]":
			if depth--; depth < 0 {
				return source{}, errors.New("it closes a bracket that is not open")
			}
		case t[0] == '"' && json.Unmarshal([]byte(t), &value) != nil:
			return source{}, errors.New("a value in it is not a JSON string")
		case isValue && keyword.MatchString(t):
			t = strings.ToLower(t)
		case t[0] == '"' || isValue:
			t, previous, s.values = fmt.Sprintf(`"%d"`, len(s.values)), "", append(s.values, value)
		}
		s.tokens = append(s.tokens, t)
		s.closeLater()
	}
	return s, nil
}

// closeLater moves a comparison that has just ended into the brackets before it.
func (s *source) closeLater() {
	for _, length := range []int{2, 3} { // .value pr, and .value eq "x"
		at := len(s.tokens) - length - 1
		if at < 0 || s.tokens[at] != "]" || s.tokens[at+1][0] != '.' || len(s.tokens[at+1]) == 1 || (length == 2) != strings.EqualFold(s.tokens[at+2], "pr") {
			continue
		}
		s.tokens = slices.Concat(s.tokens[:at], []string{"and", s.tokens[at+1][1:]}, s.tokens[at+2:], []string{"]"})
		return
	}
}

var tighten = strings.NewReplacer(" [ ", "[", " ] .", "].", " ]", "]")

func (s source) bytes() []byte { return []byte(tighten.Replace(strings.Join(s.tokens, " "))) }

// target is what a path points to.
type target struct {
	attribute *attribute
	where     *Filter    // nil for all of its elements
	part      *attribute // nil for all of their parts
}

func (t target) selects(e element) bool { return t.where == nil || t.where.holds(t.attribute, e) }

func resolve(schema, name, part string) (target, error) {
	t := target{attribute: lookUp(schema, name)}
	if t.attribute != nil && part != "" {
		t.part = t.attribute.part(part)
	}
	if t.attribute == nil || part != "" && t.part == nil {
		return t, errUnknown
	}
	return t, nil
}

// withColon mends a path that has a dot after its schema.
func withColon(path string) string { return schemaDot.ReplaceAllString(path, "$1:") }

// nameIn is as much of a path as an error may quote. What follows can be a password.
func nameIn(path string) string { return firstName.FindString(path) }

// parsePath fails with errUnknown or an [*Error].
func parsePath(path string) (target, error) {
	path = withColon(path)
	malformed := func() error {
		return Invalid(InvalidPath, `what begins with %.200q is not a path such as name.givenName or emails[type eq "work"].value`, nameIn(path))
	}
	// Most paths are plain, and the parser refuses the underscores of Entra's extensions.
	head, filter, filtered := strings.Cut(path, "[")
	m := plainPath.FindStringSubmatch(head)
	if m == nil || filtered && !pathFilter.MatchString(filter) {
		return target{}, malformed()
	}
	t, err := resolve(m[1], m[2], m[3])
	if err != nil || !filtered {
		return t, err
	}
	s, err := scan(path)
	if err != nil {
		return target{}, Invalid(InvalidPath, "the path is refused: %v", err)
	}
	parsed, err := parser.ParsePath(s.bytes())
	if err != nil || parsed.ValueExpression == nil || t.part != nil || t.attribute.Kind != compound {
		return target{}, malformed()
	}
	if t, err = resolve(m[1], m[2], parsed.SubAttributeName()); err != nil {
		return t, err
	}
	t.where, err = s.compile(parsed.ValueExpression, t.attribute)
	return t, err
}
