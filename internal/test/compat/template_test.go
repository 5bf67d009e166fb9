package compat_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/test/infratest"
)

func template() infratest.Template { return must(infratest.Load("../../../template.yaml")) }

func TestParametersKeepTheirDefaultsAndValues(t *testing.T) {
	var lines, required []string
	for name, p := range template().Parameters {
		lines = append(lines, name)
		if p.Default == nil {
			required = append(required, name)
		} else {
			lines = append(lines, fmt.Sprintf("%s defaults to %q", name, *p.Default))
		}
		for _, value := range p.AllowedValues {
			lines = append(lines, fmt.Sprintf("%s may be %q", name, value))
		}
	}
	keeps(t, "parameters.txt", lines)
	if slices.Sort(required); !slices.Equal(required, []string{"HelixSecretArn", "HelixUrl"}) {
		t.Errorf("the parameters without a default are %q; a released stack could not take a further one", required)
	}
}

func TestOutputsAndRoutesStay(t *testing.T) {
	var outputs, routes []string
	for name := range template().Outputs {
		outputs = append(outputs, name)
	}
	for _, f := range template().Functions() {
		for _, trigger := range f.Events {
			if trigger.Type == "HttpApi" {
				routes = append(routes, trigger.Properties.Method+" "+trigger.Properties.Path)
			}
		}
	}
	keeps(t, "outputs.txt", outputs)
	keeps(t, "routes.txt", routes)
}

// A new logical id would make CloudFormation replace the resource. The API
// stores its address, and the topic and the policies what users attached.
func TestWhatIsStoredKeepsItsLogicalID(t *testing.T) {
	stateful := []string{
		"AWS::DynamoDB::Table", "AWS::S3::Bucket", "AWS::SQS::Queue", "AWS::SecretsManager::Secret", "AWS::Logs::LogGroup",
		"AWS::Serverless::HttpApi", "AWS::SNS::Topic", "AWS::IAM::ManagedPolicy",
	}
	var lines []string
	var visit func(prefix string, t infratest.Template)
	visit = func(prefix string, t infratest.Template) {
		for id, r := range t.Resources {
			if r.Type == "AWS::Serverless::Application" {
				visit(id+"/", must(t.Nested(id)))
			}
			if slices.Contains(stateful, r.Type) {
				lines = append(lines, prefix+id+" is an "+r.Type)
			}
			if strings.HasPrefix(r.DeletionPolicy, "Retain") && r.UpdateReplacePolicy == "Retain" {
				lines = append(lines, prefix+id+" is retained")
			}
		}
	}
	visit("", template())
	keeps(t, "resources.txt", lines)
}
