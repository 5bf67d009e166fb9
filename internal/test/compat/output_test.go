//go:build unix

package compat_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/tool/cli"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"helixprov": func() { os.Exit(cli.Main(os.Args[1:])) }})
}

// session is a user's script at work on a sandbox. It notes what the script could rely on.
type session struct {
	*sandbox.Sandbox
	t                    *testing.T
	dir                  string
	exits, keys, columns []string
}

// newSession starts a sandbox, and writes files to the script's directory.
func newSession(t *testing.T, cfg sandbox.Config, files map[string]string) *session {
	box := must(sandbox.Start(t.Context(), cfg))
	t.Cleanup(func() { _ = box.Close() })
	s := &session{Sandbox: box, t: t, dir: t.TempDir()}
	for name, text := range files {
		must(0, os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o600))
	}
	return s
}

func (s *session) command(line string) *exec.Cmd {
	cmd := exec.CommandContext(s.t.Context(), "helixprov", strings.Fields(line)...)
	cmd.Dir, cmd.Env = s.dir, []string{
		"AWS_ENDPOINT_URL=" + s.Endpoint, "AWS_REGION=" + sandbox.Region, "AWS_ACCESS_KEY_ID=x", "AWS_SECRET_ACCESS_KEY=x",
		"AWS_EC2_METADATA_DISABLED=true", "HELIXPROV_STACK=sandbox", "GORACE=atexit_sleep_ms=0",
	}
	return cmd
}

// run runs each line with --json, and lets the stack settle after it.
func (s *session) run(lines ...string) {
	for _, line := range lines {
		cmd := s.command(line + " --json")
		if strings.Contains(line, "--wait") || strings.HasPrefix(line, "audit run") || strings.HasPrefix(line, "dismiss") {
			s.serving(func() { s.note(line, cmd) })
		} else {
			s.note(line, cmd)
		}
		must(0, s.Settle(s.t.Context()))
	}
}

func (s *session) serving(do func()) {
	done := make(chan struct{})
	go func() { defer close(done); do() }()
	for {
		select {
		case <-done:
			return
		case <-time.After(10 * time.Millisecond):
			must(0, s.Settle(s.t.Context()))
		}
	}
}

func (s *session) note(line string, cmd *exec.Cmd) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	s.t.Logf("%s: %v\n%s", line, err, &stderr)
	s.exits = append(s.exits, fmt.Sprintf("%s: %d", line, cmd.ProcessState.ExitCode()))
	command, _, _ := cli.Commands().Find(strings.Fields(line))
	s.keys = append(s.keys, keysOf(command.CommandPath(), out)...)
}

// keysOf lists the path and the type of each value in JSON Lines.
func keysOf(name string, data []byte) (keys []string) {
	var visit func(string, any)
	visit = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, child := range value {
				visit(path+"."+key, child)
			}
		case []any:
			for _, child := range value {
				visit(path+"[]", child)
			}
		case nil:
		default:
			keys = append(keys, fmt.Sprintf("%s %s %s", name, path, strings.Replace(fmt.Sprintf("%T", value), "float64", "number", 1)))
		}
	}
	for lines := json.NewDecoder(bytes.NewReader(data)); lines.More(); {
		var value any
		must(0, lines.Decode(&value))
		visit("", value)
	}
	return keys
}

func (s *session) noteColumns(name string, data []byte) {
	for i, column := range must(csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\uFEFF")))).Read()) {
		s.columns = append(s.columns, fmt.Sprintf("%s %02d %s", name, i+1, column))
	}
}

func (s *session) put(bucket, key, text string) {
	must(export.NewS3(s.AWS).PutObject(s.t.Context(), &s3.PutObjectInput{Bucket: &bucket, Key: &key, Body: strings.NewReader(text)}))
}

const roster = `Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date,Status
R1,Rae,Quist,rae@corp.example,IT,2020-01-06,2099-01-30,Active
`

func TestOutputKeepsItsKeysColumnsAndExitCodes(t *testing.T) {
	s := newSession(t, sandbox.Config{Parameters: stack.Parameters{RemovalLimit: "0", Scope: "true"}}, map[string]string{
		"staff.csv": roster,
		"events.jsonl": `{"id":"1","type":"onboard","person":{"id":"E1","email":"ines@corp.example","first_name":"Ines","last_name":"Faber"}}
			{"id":"2","type":"update","person":{"id":"E1","last_name":"Berg","principal_id":"other"}}
			{"id":"3","type":"offboard","effective_at":"2099-01-30","person":{"id":"E1"}}
			{"id":"4","type":"offboard","person":{"id":"E2"}}`,
	})
	for _, login := range []string{"ann", "bob", "cat"} {
		s.Portal.Add(helix.User{PrincipalID: login, Email: login + "@corp.example", FirstName: login, LastName: "Roe", FullName: login + " Roe"})
	}
	_, _, err := s.Post(t.Context(), strings.Repeat("\x00", 800_000)) // its letter is encoded and cut
	must(0, err)

	s.run("run events.jsonl", "run missing.json", "send events.jsonl", "send events.jsonl --wait --yes",
		"roster read staff.csv", "roster plan staff.csv", "roster apply staff.csv --yes", "hr read",
		"users list", "users get ann", "users get nobody", "users search roe", "users whoami", "doctor",
		"send offboard --id A --email ann@corp.example --yes", "send offboard --id B --email bob@corp.example --yes",
		"send offboard --id TYPO --cancel --wait", "removals list", "removals approve A --yes", "removals reject B --yes", "removals approve B --yes",
		"link C cat --yes", "unlink C --yes", "unlink C --yes",
		"audit get", "audit run", "audit run --filter type=PERSON", "audit run --out audits", "audit list", "audit get", "audit verify audits",
		"status --days 40000", "status --stack other", "show E1", "show E2", "show A", "show nobody", "forget A --yes", "forget E1 --yes",
		"dlq list", "dlq replay --all --yes", "dlq drop --all --yes", "dlq lst")

	latest := must(export.LatestFull(t.Context(), s.Audits()))
	for _, path := range must(filepath.Glob(filepath.Join(s.dir, "audits", latest.Name, "*"))) {
		name, data := filepath.Base(path), must(os.ReadFile(path))
		switch s.columns = append(s.columns, name); filepath.Ext(name) {
		case ".csv":
			s.noteColumns(name, data)
		case ".json", ".jsonl":
			s.columns = append(s.columns, keysOf(name, data)...)
		}
	}
	s.noteColumns("KEY.report.csv", s.rosterReport(t.Context()))

	// What shows only when something is wrong.
	s.Portal.SetDown(true)
	s.run("show E1", "doctor")
	s.Portal.SetDown(false)
	s.put(s.AuditBucket, "audits/"+latest.Name+"/"+export.ManifestFile, "{")
	s.run("status", "audit verify", "audit run", "audit list", "audit get", "status")
	s.interrupt("roster read -")

	o := operatorSession(t)
	keeps(t, "exit-codes.txt", slices.Concat(s.exits, o.exits))
	keeps(t, "json-keys.txt", slices.Concat(s.keys, o.keys))
	keeps(t, "exports.txt", slices.Concat(s.columns, o.columns))
}

func (s *session) rosterReport(ctx context.Context) []byte {
	s.put(s.RosterBucket, "staff.csv", roster)
	for range 1000 { // S3 sends its notification in its own time
		must(0, s.Settle(ctx))
		if out, err := export.NewS3(s.AWS).GetObject(ctx, &s3.GetObjectInput{Bucket: &s.RosterBucket, Key: new("staff.csv.report.csv")}); err == nil {
			return must(must(io.ReadAll(out.Body)), out.Body.Close())
		}
	}
	panic("the roster got no report")
}

func (s *session) interrupt(line string) {
	cmd := s.command(line)
	stdin := must(cmd.StdinPipe())
	must(0, cmd.Start())
	must(stdin.Write(make([]byte, 1<<20))) // more than a pipe holds, so the command is running
	must(0, cmd.Process.Signal(os.Interrupt))
	_ = cmd.Wait()
	s.exits = append(s.exits, fmt.Sprintf("%s, and Ctrl-C: %d", line, cmd.ProcessState.ExitCode()))
}
