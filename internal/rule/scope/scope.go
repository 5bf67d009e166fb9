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

	program *vm.Program
	fields  []string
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

type identifiers struct{ used, declared []string }

func (v *identifiers) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		v.used = append(v.used, n.Value)
	case *ast.VariableDeclaratorNode:
		v.declared = append(v.declared, n.Name)
	}
}

func fieldsOf(node ast.Node) []string {
	var v identifiers
	ast.Walk(&node, &v)
	slices.Sort(v.used)
	return slices.DeleteFunc(slices.Compact(v.used), func(name string) bool { return slices.Contains(v.declared, name) })
}

// Unknown returns the expression's fields that none of the records has.
func (s Scope) Unknown(records []employee.Record) []string {
	return slices.DeleteFunc(slices.Clone(s.fields), func(name string) bool {
		return slices.ContainsFunc(records, func(r employee.Record) bool { _, ok := r.Field(name); return ok })
	})
}

// Judge says whether r is in the scope, and if that is undecided, why. Neither
// a missing field nor a blank one takes anyone out.
func (s Scope) Judge(r employee.Record) (employee.Verdict, string) {
	if s.root == nil {
		return employee.Undecided, ""
	}
	verdict, why := s.root.judge(r, true)
	if verdict == employee.Out {
		return s.root.judge(r, false)
	}
	return verdict, why
}

func (p *part) judge(r employee.Record, takeBlanks bool) (employee.Verdict, string) {
	if p.program != nil {
		return p.run(r, takeBlanks)
	}
	verdict, why := p.operands[0].judge(r, takeBlanks)
	decisive := employee.Out
	switch p.operator {
	case "not":
		return map[employee.Verdict]employee.Verdict{employee.In: employee.Out, employee.Out: employee.In}[verdict], why
	case "or":
		decisive = employee.In
	}
	second, secondWhy := p.operands[1].judge(r, takeBlanks)
	if verdict != decisive && (second == decisive || second == employee.Undecided) {
		return second, secondWhy
	}
	return verdict, why
}

func (p *part) run(r employee.Record, takeBlanks bool) (employee.Verdict, string) {
	values := make(map[string]string, len(p.fields))
	for _, name := range p.fields {
		value, ok := r.Field(name)
		if !ok || !takeBlanks && blank(value) {
			return employee.Undecided, "the Scope is undecided without " + name
		}
		values[name] = value
	}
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
