package scim

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	parser "github.com/scim2/filter-parser/v2"
)

// Filter is a condition on a user or, between brackets, on an element.
type Filter struct {
	op       operator
	operands []*Filter // of and, or, not and within

	attribute, part *attribute
	value           string // as the client gave it
	comparable      string
}

type operator string

// The operators beside those that compare.
const (
	and     operator = "and"
	or      operator = "or"
	not     operator = "not"
	within  operator = "[]"
	present operator = "pr"
	equal   operator = "eq"
	unequal operator = "ne"
)

// ParseFilter refuses what it cannot serve, since a client that is told of no
// match goes on to create the user.
func ParseFilter(input string) (*Filter, error) {
	s, err := scan(input)
	if err != nil {
		return nil, Invalid(InvalidFilter, "the filter is refused: %v", err)
	}
	parsed, err := parser.ParseFilter(s.bytes())
	if err != nil {
		return nil, Invalid(InvalidFilter, `the filter is not one such as userName eq "ines@corp.example", or has more than two comparisons between square brackets`)
	}
	return s.compile(parsed, nil)
}

// compile ties an expression to the schema. Between brackets, its names are parts of parent.
func (s source) compile(expression parser.Expression, parent *attribute) (*Filter, error) {
	f := &Filter{}
	var operands []parser.Expression
	switch e := expression.(type) {
	case *parser.AttributeExpression:
		return s.compileComparison(e, parent)
	case *parser.LogicalExpression:
		f.op, operands = operator(e.Operator), []parser.Expression{e.Left, e.Right}
	case *parser.NotExpression:
		f.op, operands = not, []parser.Expression{e.Expression}
	case *parser.ValuePath:
		t, err := filterTarget(e.AttributePath, parent)
		if err != nil {
			return nil, err
		}
		f.op, f.attribute, parent, operands = within, t.attribute, t.attribute, []parser.Expression{e.ValueFilter}
	}
	for _, operand := range operands {
		compiled, err := s.compile(operand, parent)
		if err != nil {
			return nil, err
		}
		f.operands = append(f.operands, compiled)
	}
	return f, nil
}

func filterTarget(path parser.AttributePath, parent *attribute) (target, error) {
	t, err := resolve(path.URI(), path.AttributeName, path.SubAttributeName())
	if parent != nil {
		t, err = target{attribute: parent, part: parent.part(path.String())}, nil
	}
	if err != nil || parent != nil && t.part == nil || t.attribute.Mutability == writeOnly {
		// A query is refused for it, while a PATCH passes over it.
		return t, errors.Join(Invalid(InvalidFilter, "users cannot be filtered by %.200q", path.String()), errUnknown)
	}
	return t, nil
}

func (s source) compileComparison(e *parser.AttributeExpression, parent *attribute) (*Filter, error) {
	t, err := filterTarget(e.AttributePath, parent)
	if err != nil {
		return nil, err
	}
	f := &Filter{op: operator(e.Operator), attribute: t.attribute, part: t.part}
	switch value := e.CompareValue.(type) {
	case string:
		position, _ := strconv.Atoi(value) // scan wrote it
		f.value = s.values[position]
	case bool:
		f.value = strconv.FormatBool(value)
	default:
		return f.presence()
	}
	if f.part = cmp.Or(f.part, f.attribute.main()); f.part == nil {
		return nil, Invalid(InvalidFilter, "name the part of %s to compare", f.attribute.Name)
	}
	f.comparable = f.part.comparable(f.value)
	exact, partial := f.op == equal || f.op == unequal, slices.Contains([]operator{"co", "sw", "ew"}, f.op)
	switch _, notTime := time.Parse(time.RFC3339, f.value); {
	case f.part.Kind == boolean && (!exact || f.comparable != "true" && f.comparable != "false"):
		return nil, Invalid(InvalidFilter, "%s can only be compared with true or false, by eq or ne", f.part.Name)
	case f.part.Kind == dateTime && (partial || notTime != nil):
		return nil, Invalid(InvalidFilter, "%s can only be compared with a time such as 2027-03-01T09:00:00Z", f.part.Name)
	case f.part.Kind == binary && !exact && !partial:
		return nil, Invalid(InvalidFilter, "%s has no order", f.attribute.Name)
	case f.op == unequal && !f.attribute.Multi, f.op == unequal && parent != nil:
		f.op = equal
		return &Filter{op: not, operands: []*Filter{f}}, nil
	}
	return f, nil
}

// presence is the filter for pr, or for a comparison with null.
func (f *Filter) presence() (*Filter, error) {
	op := f.op
	switch f.op = present; op {
	case present, unequal:
		return f, nil
	case equal:
		return &Filter{op: not, operands: []*Filter{f}}, nil
	default:
		return nil, Invalid(InvalidFilter, "null can only be compared by eq or ne")
	}
}

// Matches reports whether u meets f.
func (f *Filter) Matches(u User) bool {
	operand := func(i int) bool { return f.operands[i].Matches(u) }
	switch f.op {
	case and:
		return operand(0) && operand(1)
	case or:
		return operand(0) || operand(1)
	case not:
		return !operand(0)
	case within:
		return slices.ContainsFunc(u.values[f.attribute], func(e element) bool { return f.operands[0].holds(f.attribute, e) })
	default:
		return slices.ContainsFunc(u.values[f.attribute], f.compares)
	}
}

// holds reports whether one element of a meets f.
func (f *Filter) holds(a *attribute, e element) bool {
	return f.Matches(User{values: map[*attribute][]element{a: {e}}})
}

func (f *Filter) compares(e element) bool {
	if f.part == nil || e[f.part] == "" {
		return f.part == nil || f.op == unequal
	}
	have := f.part.comparable(e[f.part])
	order := strings.Compare(have, f.comparable)
	if f.part.Kind == dateTime {
		a, _ := time.Parse(time.RFC3339, e[f.part])
		b, _ := time.Parse(time.RFC3339, f.value)
		order = a.Compare(b)
	}
	switch f.op {
	case equal:
		return order == 0
	case unequal:
		return order != 0
	case "co":
		return strings.Contains(have, f.comparable)
	case "sw":
		return strings.HasPrefix(have, f.comparable)
	case "ew":
		return strings.HasSuffix(have, f.comparable)
	case "gt":
		return order > 0
	case "ge":
		return order >= 0
	case "lt":
		return order < 0
	case "le":
		return order <= 0
	default:
		return true
	}
}

// describe gives e the parts that f demands, and reports whether that is all it does.
func (f *Filter) describe(e element) bool {
	switch {
	case f.op == and:
		return f.operands[0].describe(e) && f.operands[1].describe(e)
	case f.op != equal || f.value == "":
		return false
	case f.part.Kind == boolean:
		e[f.part] = f.comparable
	default:
		e[f.part] = f.value
	}
	return true
}

// Keys returns keys of which each user who meets f has one, or nil if there are none such.
func (f *Filter) Keys() []Key {
	switch f.op {
	case equal:
		if kind, ok := keyKinds[f.part]; ok {
			return []Key{{kind, f.comparable}}
		}
	case within:
		return f.operands[0].Keys()
	case and:
		if keys := f.operands[0].Keys(); keys != nil {
			return keys
		}
		return f.operands[1].Keys()
	case or:
		if left, right := f.operands[0].Keys(), f.operands[1].Keys(); left != nil && right != nil {
			return slices.Concat(left, right)
		}
	default:
	}
	return nil
}
