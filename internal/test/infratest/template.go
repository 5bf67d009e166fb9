// Package infratest lets tests hold the code to the CloudFormation templates.
//
// It reads a template with each reference as text: !Ref Ledger is "${Ledger}",
// and !GetAtt Ledger.Arn is "${Ledger.Arn}". Of an !If it takes the first branch.
package infratest

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Template is the parts of a template that tests look at.
type Template struct {
	Parameters map[string]Parameter `yaml:"Parameters"`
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
func Load(path string) (Template, error) { return load(path, nil) }

// Nested reads the template of a nested stack, with its parameters filled in.
func (t Template) Nested(id string) (Template, error) {
	p := t.Resources[id].Properties
	return load(filepath.Join(t.dir, p.Location), p.Parameters)
}

func load(path string, parameters map[string]string) (Template, error) {
	t := Template{dir: filepath.Dir(path)}
	data, err := os.ReadFile(path)
	if err != nil {
		return t, err
	}
	var root yaml.Node
	if err = yaml.Unmarshal(data, &root); err == nil {
		flatten(&root, parameters)
		err = root.Decode(&t)
	}
	if err != nil {
		return t, fmt.Errorf("read %s: %w", path, err)
	}
	return t, nil
}

func flatten(n *yaml.Node, parameters map[string]string) {
	for _, child := range n.Content {
		flatten(child, parameters)
	}
	switch n.Tag {
	case "!Ref", "!GetAtt":
		n.Tag, n.Value = "!!str", Expand("${"+n.Value+"}", parameters)
	case "!Sub":
		n.Tag, n.Value = "!!str", Expand(n.Value, parameters)
	case "!If":
		*n = *n.Content[1]
	}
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
