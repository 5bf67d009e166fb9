package setup_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

func workday() setup.Config {
	const secrets = "arn:aws:secretsmanager:eu-central-1:111122223333:secret:"
	return setup.Config{Name: "helixprov", Region: "eu-central-1", Parameters: stack.Parameters{
		HelixURL: "https://tenant.onbmc.example", HelixSecretARN: secrets + "helix-AbC123",
		HRSystem: "workday", HRURL: "https://hr.example/report?Org=", HRSecretARN: secrets + "hr-AbC123",
	}}
}

// deployed gives each function the variables that template.yaml does, with names like CloudFormation's.
func deployed(t *testing.T, c setup.Config) map[string]map[string]string {
	template, err := infratest.Load("../../../template.yaml")
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]string{"AWS::StackName": c.Name, "AWS::Region": c.Region, "AWS::URLSuffix": "amazonaws.com"}
	for key, p := range template.Parameters {
		values[key] = aws.ToString(p.Default)
	}
	for _, s := range c.Settings() {
		values[s.Key] = cmp.Or(*s.Value, values[s.Key])
	}
	for id, r := range template.Resources {
		values[id] = map[string]string{
			"AWS::SQS::Queue":             "https://sqs." + c.Region + ".amazonaws.com/111122223333/",
			"AWS::SecretsManager::Secret": "arn:aws:secretsmanager:" + c.Region + ":111122223333:secret:",
		}[r.Type] + c.Name + "-" + id + "-1A2B3C4D5E6F7"
	}
	values["SigningKey.Arn"] = "arn:aws:kms:" + c.Region + ":111122223333:key/1A2B3C4D-0000-0000-0000-0000005E6F70"
	values["ConsoleApi"] = "2B3C4D56F7" // an API has only an id
	functions := map[string]map[string]string{}
	for name, f := range template.Functions() {
		functions[name] = map[string]string{}
		for variable, value := range f.Environment.Variables {
			functions[name][variable] = infratest.Expand(value, values)
		}
	}
	return functions
}

func TestEveryVariableOfTheTemplateIsCountedInFull(t *testing.T) {
	minimal := workday()
	minimal.HRSystem, minimal.HRURL, minimal.HRSecretARN = "", "", ""
	for _, c := range []setup.Config{minimal, workday()} {
		counted := c.Variables()
		for name, want := range deployed(t, c) {
			if got, want := slices.Sorted(maps.Keys(counted[name])), slices.Sorted(maps.Keys(want)); !slices.Equal(got, want) {
				t.Errorf("of %s, init counts %v, and the template has %v", name, got, want)
			}
			for variable, value := range want {
				if got, generated := counted[name][variable], strings.Contains(value, "6F7"); got != value && (!generated || len(got) < len(value)) {
					t.Errorf("%s of %s is counted as %q, and will be %q", variable, name, got, value)
				}
			}
		}
	}
}

func TestSettingsAreRefusedJustBeforeLambdaWould(t *testing.T) {
	c := workday()
	c.Scope = `department in ["` + strings.Repeat(`Büro", "`, 200) + `IT"]`
	refused := func(length int) bool {
		c.HRURL = workday().HRURL + strings.Repeat("a", length)
		return c.Check() != nil
	}
	refused(sort.Search(4096, refused))
	text, _ := json.Marshal(deployed(t, c)["intake"])
	if len(text) < 4096-64 || len(text) > 4096+1 {
		t.Errorf("with %d bytes, the first refusal is: %v", len(text), c.Check())
	}
}

func TestTooMuchForLambdaIsRefusedWithItsCause(t *testing.T) {
	scope := func(letter string) string { return `team == "` + strings.Repeat(letter, 1500) + `"` }
	for want, change := range map[string]func(*setup.Config){
		"<nil>":                  func(c *setup.Config) { c.Scope = scope("a") },
		"Scope takes 4512 bytes": func(c *setup.Config) { c.Scope = scope("東") },
		"Scope takes 1512 bytes, HRUrl takes 1230 bytes, RosterColumns takes 403 bytes": func(c *setup.Config) {
			c.Scope, c.HRURL, c.RosterColumns = scope("a"), c.HRURL+strings.Repeat("a", 1200), "id="+strings.Repeat("a", 400)
		},
		"ProtectedLogins takes 3600 bytes": func(c *setup.Config) { c.ProtectedLogins = strings.Repeat("я", 1800) },
		"the console function would have": func(c *setup.Config) {
			c.ConsoleIssuer, c.ProtectedLogins = "https://login.example", strings.Repeat("a", 2000)
			c.ConsoleReaders, c.ConsoleReviewers, c.ConsoleOperators = strings.Repeat("b", 500), strings.Repeat("c", 500), strings.Repeat("d", 500)
		},
	} {
		c := workday()
		change(&c)
		if got := fmt.Sprint(c.Check()); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("got %q, want one line with %q", got, want)
		}
	}
}
