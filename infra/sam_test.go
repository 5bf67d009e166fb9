//go:build check

package infra_test

import (
	"archive/zip"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

func samVariables() []string {
	return []string{"SAM_CLI_TELEMETRY=0", "AWS_EC2_METADATA_DISABLED=true", "AWS_ACCESS_KEY_ID=none", "AWS_SECRET_ACCESS_KEY=none", "AWS_DEFAULT_REGION=us-east-1"}
}

// changeSet stands in for S3 and CloudFormation until "sam deploy" asks for a change set, and then refuses.
type changeSet struct {
	mu         sync.Mutex
	stack      string
	parameters map[string]string
	uploads    []string
}

func (c *changeSet) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch query := r.URL.Query(); {
	case r.Method == http.MethodHead:
		w.WriteHeader(http.StatusNotFound)
		return
	case r.Method == http.MethodPut:
		// A file of over 8 MiB comes in parts, of which the first stands for it.
		if body, part := must(io.ReadAll(r.Body)), query.Get("partNumber"); part == "" || part == "1" {
			c.uploads = append(c.uploads, string(body))
		}
		w.Header().Set("ETag", `"any"`)
		return
	case query.Has("uploads"):
		_, _ = io.WriteString(w, "<InitiateMultipartUploadResult><UploadId>1</UploadId></InitiateMultipartUploadResult>")
		return
	case query.Has("uploadId"):
		_, _ = io.WriteString(w, "<CompleteMultipartUploadResult/>")
		return
	}
	if r.FormValue("Action") == "CreateChangeSet" {
		c.stack, c.parameters = r.FormValue("StackName"), map[string]string{}
		for i := 1; r.FormValue(fmt.Sprintf("Parameters.member.%d.ParameterKey", i)) != ""; i++ {
			if value := r.FormValue(fmt.Sprintf("Parameters.member.%d.ParameterValue", i)); value != "" {
				c.parameters[r.FormValue(fmt.Sprintf("Parameters.member.%d.ParameterKey", i))] = value
			}
		}
	}
	w.WriteHeader(http.StatusBadRequest)
	_, _ = fmt.Fprintf(w, "<ErrorResponse><Error><Code>ValidationError</Code><Message>Stack with id %s does not exist</Message></Error></ErrorResponse>", r.FormValue("StackName"))
}

// samDeploy runs "sam deploy" on what init would write, with no other program on the PATH.
func samDeploy(t *testing.T, dir string, cfg setup.Config) *changeSet {
	t.Helper()
	asked := new(changeSet)
	server := httptest.NewServer(asked)
	defer server.Close()
	config := strings.Replace(cfg.SAMConfig(), "resolve_s3 = true", `s3_bucket = "artifacts"`, 1) // or SAM would deploy a stack for its own
	if err := os.WriteFile(filepath.Join(dir, "samconfig.toml"), []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), tool(t, "SAM"), "deploy")
	cmd.Dir, cmd.Env = dir, append(samVariables(), "AWS_ENDPOINT_URL="+server.URL, "HOME="+t.TempDir(), "PATH="+t.TempDir())
	out, _ := cmd.CombinedOutput()
	want := map[string]string{}
	for _, s := range cfg.Settings() {
		if *s.Value != "" {
			want[s.Key] = *s.Value
		}
	}
	if equal(t, "the stack and its parameters", []any{asked.stack, asked.parameters}, []any{cfg.Name, want}); t.Failed() {
		t.Fatalf("%s\n%s", config, out)
	}
	return asked
}

func TestSAMReadsBackWhatInitWrites(t *testing.T) {
	// Any parameter can stand in for the scope, so one run tries them all.
	cfg, text := setup.Config{Name: "prod", Region: "eu-central-1"}, "Resources: {Topic: {Type: 'AWS::SNS::Topic'}}\nParameters:\n"
	settings := cfg.Settings()
	for i, scope := range []string{
		`department in ["IT", "R&D Europe"] and title != "Intern"`, `"IT" == department or team == "x"`, `'IT' == department or team == 'x'`,
		`title == "5\" disks"`, `team == 'l\'équipe' and path == "a\\ b\\"`, `title matches "^\\d+ x=y, ParameterKey=A,ParameterValue=B"`,
		"location == \"東京\" and\n\tlevel < \"3\" # ${x} $(y)", `true`, `file://scope`, `007`,
	} {
		*settings[i].Value = scope
		text += "  " + settings[i].Key + ": {Type: String}\n"
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "template.yaml"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	samDeploy(t, dir, cfg)
}

func deployBundle(t *testing.T, path string) {
	dir, archive := t.TempDir(), must(zip.OpenReader(path))
	defer func() { _ = archive.Close() }()
	if err := os.CopyFS(dir, archive); err != nil {
		t.Fatal(err)
	}
	run(t, dir, append(samVariables(), tool(t, "SAM"), "validate", "--lint")...)
	asked := samDeploy(t, dir, setup.Config{Name: "helixprov", Region: "us-east-1", SubnetIDs: "subnet-1,subnet-2", SecurityGroupIDs: "sg-1", Parameters: stack.Parameters{
		HelixURL: "https://tenant.onbmc.example", HelixSecretARN: "arn:aws:secretsmanager:us-east-1:111122223333:secret:helix-AbC123", DryRun: "true", Scope: `department == "IT"`,
	}})
	uploaded := strings.Join(asked.uploads, "")
	for name := range template.Functions() {
		if !strings.Contains(uploaded, string(must(os.ReadFile(filepath.Join(dir, "functions", name+".zip")))[:100_000])) {
			t.Errorf("%s was not uploaded as it was built", name)
		}
	}
	equal(t, "uploads: the functions, and three templates", len(asked.uploads), len(template.Functions())+3)
}
