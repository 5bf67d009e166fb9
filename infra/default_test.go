package infra_test

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

// conditional is a template with its conditions, of which infratest takes each for true.
type conditional struct {
	Parameters map[string]struct {
		Default string `yaml:"Default"`
	} `yaml:"Parameters"`
	Conditions map[string]yaml.Node `yaml:"Conditions"`
	Resources  map[string]part      `yaml:"Resources"`
	Outputs    map[string]part      `yaml:"Outputs"`

	given map[string]string
}

// part is a resource or an output.
type part struct {
	Condition  string    `yaml:"Condition"`
	Properties yaml.Node `yaml:"Properties"`
	Value      yaml.Node `yaml:"Value"`
}

func (c conditional) text(n *yaml.Node) string {
	if n.Tag != "!Ref" {
		return n.Value
	}
	if value, ok := c.given[n.Value]; ok {
		return value
	}
	return c.Parameters[n.Value].Default
}

func (c conditional) holds(n *yaml.Node) bool {
	switch n.Tag {
	case "!Equals":
		return c.text(n.Content[0]) == c.text(n.Content[1])
	case "!Not":
		return !c.holds(n.Content[0])
	case "!Or":
		return slices.ContainsFunc(n.Content, c.holds)
	case "!And":
		return !slices.ContainsFunc(n.Content, func(n *yaml.Node) bool { return !c.holds(n) })
	}
	return c.holds(new(c.Conditions[n.Value]))
}

// values returns the texts in n, without keys and the branches that are not taken.
func (c conditional) values(n *yaml.Node) (all []string) {
	if n.Tag == "!If" {
		if c.holds(n.Content[0]) {
			return c.values(n.Content[1])
		}
		return c.values(n.Content[2])
	}
	for i, child := range n.Content {
		if n.Kind != yaml.MappingNode || i%2 == 1 {
			all = append(all, c.values(child)...)
		}
	}
	return append(all, n.Value)
}

// made returns the texts of each resource and output that a stack with these parameters has.
func made(t *testing.T, given map[string]string) map[string]string {
	c := conditional{given: given}
	if err := yaml.Unmarshal(must(os.ReadFile("../template.yaml")), &c); err != nil {
		t.Fatal(err)
	}
	all := map[string]string{}
	for _, parts := range []map[string]part{c.Resources, c.Outputs} {
		for id, p := range parts {
			if p.Condition == "" || c.holds(&yaml.Node{Value: p.Condition}) {
				all[id] += strings.Join(slices.Concat(c.values(&p.Properties), c.values(&p.Value)), " ")
			}
		}
	}
	return all
}

func TestAStackHasNothingOfScimUnlessItIsAskedFor(t *testing.T) {
	// A route for any path could hand SCIM's to another function.
	ofScim := func(given map[string]string) []string {
		all := made(t, given)
		maps.DeleteFunc(all, func(id, text string) bool {
			return !strings.Contains(strings.ToLower(id+text), "scim") && !strings.Contains(text, "+}") && !strings.Contains(text, "$default")
		})
		return slices.Sorted(maps.Keys(all))
	}
	equal(t, "by default", ofScim(nil), []string(nil))
	equal(t, "with Scim", ofScim(map[string]string{"Scim": "true"}),
		[]string{"Access", "Monitoring", "ScimFunction", "ScimLogs", "ScimRole", "ScimSecret", "ScimSecretArn", "ScimUrl"})
}

// naming returns the resources and outputs that have a word in their id or their texts.
func naming(t *testing.T, word string, given map[string]string) []string {
	all := made(t, given)
	maps.DeleteFunc(all, func(id, text string) bool { return !strings.Contains(id+text, word) })
	return slices.Sorted(maps.Keys(all))
}

func TestAStackHasNothingOfTheConsoleUnlessItHasAnIssuer(t *testing.T) {
	equal(t, "by default", naming(t, "Console", nil), []string(nil))
	equal(t, "with an issuer", naming(t, "Console", map[string]string{"ConsoleIssuer": "https://login.example", "ConsoleSecretArn": "a secret"}), []string{
		"Access", "ConsoleAccessLogs", "ConsoleApi", "ConsoleFunction", "ConsoleKey", "ConsoleKeyArn", "ConsoleLogs", "ConsoleRole", "ConsoleUrl", "Monitoring",
	})
}
