// Package scope evaluates the expression that says who gets an account.
//
// A record may lack a field that the expression names. So the expression is
// cut at its ands, ors and nots, and each part is true, false or undecided.
package scope

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// Scope is a checked expression. The zero Scope decides about nobody.
type Scope struct {
	root   *part
	fields []string
}

// part is an operator with its operands, or else a program with its fields.
type part struct {
	operator string
	operands []*part

	program  *vm.Program
	fields   []string
	literals []literal
}

// Parse checks an expression, in which every field is text.
func Parse(text string) (Scope, error) {
	if strings.TrimSpace(text) == "" {
		return Scope{}, nil
	}
	var s Scope
	tree, err := parser.Parse(text)
	if err == nil {
		s.fields = fieldsOf(tree.Node)
		s.root, err = compile(tree.Node)
	}
	if err != nil {
		first, _, _ := strings.Cut(err.Error(), "\n")
		return Scope{}, fmt.Errorf(`the Scope %q is not a condition such as department in ["IT", "SRE"]: %s`, text, first)
	}
	return s, nil
}

func compile(node ast.Node) (*part, error) {
	operators := map[string]string{"and": "and", "&&": "and", "or": "or", "||": "or", "not": "not", "!": "not"}
	var p part
	var operands []ast.Node
	switch n := node.(type) {
	case *ast.BinaryNode:
		p.operator, operands = operators[n.Operator], []ast.Node{n.Left, n.Right}
	case *ast.UnaryNode:
		p.operator, operands = operators[n.Operator], []ast.Node{n.Node}
	}
	if p.operator == "" {
		p.fields = fieldsOf(node)
		for _, text := range survey(node).texts {
			if l, ok := newLiteral(text); ok {
				p.literals = append(p.literals, l)
			}
		}
		sample := map[string]string{}
		for _, name := range p.fields {
			sample[name] = ""
		}
		var err error
		p.program, err = expr.Compile(node.String(), expr.Env(sample), expr.AsBool())
		return &p, err
	}
	var errs []error
	for _, operand := range operands {
		compiled, err := compile(operand)
		p.operands, errs = append(p.operands, compiled), append(errs, err)
	}
	return &p, errors.Join(errs...)
}

// contents is what an expression names.
type contents struct {
	used, declared, texts []string
}

func (v *contents) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		v.used = append(v.used, n.Value)
	case *ast.VariableDeclaratorNode:
		v.declared = append(v.declared, n.Name)
	case *ast.StringNode:
		v.texts = append(v.texts, n.Value)
	}
}

func survey(node ast.Node) (v contents) {
	ast.Walk(&node, &v)
	return v
}

func fieldsOf(node ast.Node) []string {
	v := survey(node)
	slices.Sort(v.used)
	return slices.DeleteFunc(slices.Compact(v.used), func(name string) bool { return slices.Contains(v.declared, name) })
}

// Fields returns those that the expression uses.
func (s Scope) Fields() []string { return slices.Clone(s.fields) }

// Judge says whether r is in the scope, and if that is undecided or close, why. Someone
// is in it if any current employment is. Neither a missing field nor a blank one takes anyone out.
func (s Scope) Judge(r employee.Record) (employee.Verdict, string) {
	if s.root == nil {
		return employee.Undecided, ""
	}
	order := []employee.Verdict{employee.Out, employee.Almost, employee.Undecided, employee.In}
	best, reason := employee.Out, ""
	for job := range r.Jobs() {
		if verdict, why := s.judge(job); slices.Index(order, verdict) > slices.Index(order, best) {
			best, reason = verdict, why
		}
	}
	return best, reason
}

func (s Scope) judge(r employee.Record) (employee.Verdict, string) {
	verdict, why := s.root.judge(r, asWritten)
	if verdict == employee.Out {
		verdict, why = s.root.judge(r, withoutBlanks)
	}
	if verdict != employee.Out {
		return verdict, why
	}
	if verdict, why = s.root.judge(r, withoutNearMisses); verdict == employee.Undecided {
		return employee.Almost, why
	}
	return employee.Out, ""
}

// trust is which values a part is judged by. Any other leaves it undecided.
type trust int

const (
	asWritten trust = iota
	withoutBlanks
	withoutNearMisses
)

func (p *part) judge(r employee.Record, trusted trust) (employee.Verdict, string) {
	if p.program != nil {
		return p.run(r, trusted)
	}
	verdict, why := p.operands[0].judge(r, trusted)
	if p.operator == "not" {
		return opposite(verdict), why
	}
	second, secondWhy := p.operands[1].judge(r, trusted)
	if verdict != p.decisive() && (second == p.decisive() || second == employee.Undecided) {
		return second, secondWhy
	}
	return verdict, why
}

func opposite(v employee.Verdict) employee.Verdict {
	return map[employee.Verdict]employee.Verdict{employee.In: employee.Out, employee.Out: employee.In}[v]
}

// decisive is the verdict of an operand that settles an and, or an or.
func (p *part) decisive() employee.Verdict {
	if p.operator == "or" {
		return employee.In
	}
	return employee.Out
}

func (p *part) run(r employee.Record, trusted trust) (employee.Verdict, string) {
	values := make(map[string]string, len(p.fields))
	for _, name := range p.fields {
		value, ok := r.Field(name)
		certain := name == employee.SourceField && r.Source.Known // it is no cell that someone may have left empty
		if !ok || trusted == withoutBlanks && !certain && blank(value) {
			return employee.Undecided, "the Scope is undecided without " + name
		}
		values[name] = value
	}
	verdict, why := p.evaluate(values)
	if trusted == withoutNearMisses {
		if why := p.nearMiss(values, verdict); why != "" {
			return employee.Undecided, why
		}
	}
	return verdict, why
}

func (p *part) evaluate(values map[string]string) (employee.Verdict, string) {
	switch result, err := expr.Run(p.program, values); {
	case err != nil:
		return employee.Undecided, "the Scope fails on " + strings.Join(p.fields, ", ")
	case result == true:
		return employee.In, ""
	}
	return employee.Out, ""
}

// blank also knows the ways to write "nothing", and a spreadsheet's errors.
func blank(value string) bool {
	return strings.Trim(value, "-–—?") == "" || slices.Contains([]string{"n/a", "#n/a", "#nv", "null", "nan", "unknown"}, strings.ToLower(value)) ||
		value[0] == '#' && strings.ContainsAny(value[len(value)-1:], "!?")
}
