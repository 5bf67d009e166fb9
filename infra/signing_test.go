package infra_test

import (
	"maps"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestAStackHasNoSigningKeyUnlessItIsAskedFor(t *testing.T) {
	equal(t, "by default", naming(t, "SigningKey", nil), []string(nil))
	equal(t, "with SignExports", naming(t, "SigningKey", map[string]string{"SignExports": "true"}), []string{"Access", "AuditSearchFunction", "SigningKey", "SigningKeyArn"})
}

func TestOnlyTheAuditMaySignAndItsKeyIsKept(t *testing.T) {
	resources := must(template.Nested("Access")).Resources
	maps.Copy(resources, template.Resources)
	var rights []string
	for id, r := range resources {
		for _, p := range r.Properties.Grants() {
			if p.Resource == "${SigningKey.Arn}" {
				rights = append(rights, id+" "+p.Action)
			}
		}
	}
	equal(t, "rights to the key", slices.Sorted(slices.Values(rights)), []string{"AuditSearchRole kms:Sign", "OperatorPolicy kms:GetPublicKey"})

	key := template.Resources["SigningKey"]
	var denied []string
	for _, s := range key.Properties.KeyPolicy.Statement {
		if s.Effect == "Deny" {
			denied = slices.Concat(denied, s.Action, []string{s.Principal.AWS}, s.Condition["ArnNotEquals"]["aws:PrincipalArn"])
		}
	}
	equal(t, "what is denied, to whom, and to whom not", denied, []string{"kms:Sign", "*", "${AuditSearchRole.Arn}"})
	equal(t, "its policies", []string{key.DeletionPolicy, key.UpdateReplacePolicy}, []string{"RetainExceptOnCreate", "Retain"})
}

func TestOnlyTheAuditLinksKMS(t *testing.T) {
	for name := range template.Functions() {
		linked := string(must(exec.CommandContext(t.Context(), "go", "list", "-deps", "../functions/"+name).Output()))
		equal(t, "whether "+name+" does", strings.Contains(linked, "aws-sdk-go-v2/service/kms"), name == "audit-search")
	}
}
