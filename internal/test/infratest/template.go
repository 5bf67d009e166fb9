// Package infratest lets tests hold the code to the CloudFormation templates.
//
// It reads a template with each reference as text: !Ref Ledger is "${Ledger}",
// and !GetAtt Ledger.Arn is "${Ledger.Arn}". Of an !If it takes the first branch,
// unless it is given the parameters of a deployment.
package infratest

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Template is the parts of a template that tests look at.
type Template struct {
	Parameters map[string]Parameter `yaml:"Parameters"`
	Conditions map[string]yaml.Node `yaml:"Conditions"`
	Resources  map[string]Resource  `yaml:"Resources"`
	Outputs    map[string]Output    `yaml:"Outputs"`
	Globals    struct {
		Function Properties `yaml:"Function"`
	} `yaml:"Globals"`

	dir string
}

// Parameter is a template's parameter.
type Parameter struct {
	Default        *string  `yaml:"Default"`
	AllowedValues  []string `yaml:"AllowedValues"`
	AllowedPattern string   `yaml:"AllowedPattern"`
	MaxLength      int      `yaml:"MaxLength"`
	MaxValue       int      `yaml:"MaxValue"`
}

// Output is a template's output.
type Output struct {
	Value string `yaml:"Value"`
}

// Load reads the template at path.
func Load(path string) (Template, error) { return load(path, nil, nil) }

// LoadWith is Load with each !If decided, by the given parameters and the others' defaults.
func LoadWith(path string, given map[string]string) (Template, error) {
	t, err := Load(path)
	if err != nil {
		return t, err
	}
	values := map[string]string{}
	for name, p := range t.Parameters {
		if p.Default != nil {
			values[name] = *p.Default
		}
	}
	maps.Copy(values, given)
	return load(path, nil, func(name string) bool { return t.holds(new(t.Conditions[name]), values) })
}

// Nested reads the template of a nested stack, with its parameters filled in.
func (t Template) Nested(id string) (Template, error) {
	p := t.Resources[id].Properties
	return load(filepath.Join(t.dir, p.Location), p.Parameters, nil)
}

func load(path string, parameters map[string]string, holds func(condition string) bool) (Template, error) {
	t := Template{dir: filepath.Dir(path)}
	data, err := os.ReadFile(path)
	if err != nil {
		return t, err
	}
	var root yaml.Node
	if err = yaml.Unmarshal(data, &root); err == nil {
		flatten(&root, parameters, holds)
		err = root.Decode(&t)
	}
	if err != nil {
		return t, fmt.Errorf("read %s: %w", path, err)
	}
	t.addKeyGrants()
	return t, nil
}

func flatten(n *yaml.Node, parameters map[string]string, holds func(condition string) bool) {
	for _, child := range n.Content {
		flatten(child, parameters, holds)
	}
	switch n.Tag {
	case "!Ref", "!GetAtt":
		n.Tag, n.Value = "!!str", Expand("${"+n.Value+"}", parameters)
	case "!Sub":
		n.Tag, n.Value = "!!str", Expand(n.Value, parameters)
	case "!If":
		if holds == nil || holds(n.Content[0].Value) {
			*n = *n.Content[1]
		} else if *n = *n.Content[2]; n.Value == "${AWS::NoValue}" {
			*n = yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
		}
	}
}

func (t Template) holds(n *yaml.Node, values map[string]string) bool {
	holds := func(part *yaml.Node) bool { return t.holds(part, values) }
	switch n.Tag {
	case "!Equals":
		return Expand(n.Content[0].Value, values) == Expand(n.Content[1].Value, values)
	case "!Not":
		return !holds(n.Content[0])
	case "!Or":
		return slices.ContainsFunc(n.Content, holds)
	case "!And":
		return !slices.ContainsFunc(n.Content, func(part *yaml.Node) bool { return !holds(part) })
	case "!Condition":
		return holds(new(t.Conditions[n.Value]))
	}
	panic("no such condition: " + n.Tag + " " + n.Value)
}

// Expand replaces the references in text that values has.
func Expand(text string, values map[string]string) string {
	return os.Expand(text, func(name string) string {
		if value, ok := values[name]; ok {
			return value
		}
		return "${" + name + "}"
	})
}

// ID returns the logical id that a reference begins with.
func ID(reference string) string {
	id, _, _ := strings.Cut(strings.Trim(reference, "${}"), ".")
	return id
}

// OfType returns the resources of a type, by logical id.
func (t Template) OfType(name string) map[string]Properties {
	found := map[string]Properties{}
	for id, r := range t.Resources {
		if r.Type == name {
			found[id] = r.Properties
		}
	}
	return found
}

// Functions returns the functions by the name of their folder, each with the
// variables that all share.
func (t Template) Functions() map[string]Properties {
	functions := map[string]Properties{}
	for _, f := range t.OfType("AWS::Serverless::Function") {
		maps.Copy(f.Environment.Variables, t.Globals.Function.Environment.Variables)
		functions[filepath.Base(f.CodeURI)] = f
	}
	return functions
}
