package compat_test

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

func TestThePublicPackagesKeepWhatTheyExport(t *testing.T) {
	var lines []string
	for _, p := range must(packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: "../../.."}, "./pkg/...")) {
		if len(p.Errors) > 0 {
			t.Fatal(p.Errors)
		}
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				for _, fact := range describe(object) {
					lines = append(lines, strings.TrimPrefix(p.PkgPath, "github.com/helixprov/helixprov/")+"."+name+fact)
				}
			}
		}
	}
	keeps(t, "packages.txt", lines)
}

// describe returns what a program can rely on of an object, each to follow its name.
func describe(object types.Object) []string {
	if constant, ok := object.(*types.Const); ok {
		return []string{fmt.Sprintf(" %s = %s", typeText(object.Type()), constant.Val().ExactString())}
	}
	if _, ok := object.(*types.TypeName); !ok {
		return []string{" " + typeText(object.Type())}
	}
	// Any other type is one fact, since even a further method breaks an interface's implementers.
	facts := []string{" " + typeText(object.Type().Underlying())}
	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		facts = []string{" struct"}
		if types.Comparable(fields) {
			facts = append(facts, " is comparable")
		}
		for i := range fields.NumFields() {
			if field := fields.Field(i); field.Exported() {
				facts = append(facts, strings.TrimRight(fmt.Sprintf(".%s %s %s", field.Name(), typeText(field.Type()), fields.Tag(i)), " "))
			}
		}
	}
	for receiver, of := range map[string]types.Type{"value": object.Type(), "pointer": types.NewPointer(object.Type())} {
		for method := range types.NewMethodSet(of).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, fmt.Sprintf(".%s %s, on a %s", method.Obj().Name(), typeText(method.Type()), receiver))
			}
		}
	}
	return facts
}

// typeText leaves out the names of a function's parameters, which callers do not see.
func typeText(t types.Type) string {
	if f, ok := t.(*types.Signature); ok {
		unnamed := func(list *types.Tuple) *types.Tuple {
			var vars []*types.Var
			for v := range list.Variables() {
				vars = append(vars, types.NewParam(0, nil, "", v.Type()))
			}
			return types.NewTuple(vars...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}
