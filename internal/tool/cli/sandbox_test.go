//go:build unix

package cli_test

import (
	"bufio"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

func TestTheSandboxPrintsARequestThatWorksAndStopsOnCtrlC(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "helixprov", "sandbox")
	output, _ := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	curl := regexp.MustCompile(`curl -sS (\S+) -H 'Authorization: (.*?)' .* -d '(.*)'`)
	created, published := false, false
	for lines := bufio.NewScanner(output); (!created || !published) && lines.Scan(); {
		published = published || strings.HasPrefix(lines.Text(), `event Account Created: {"id":`)
		created = created || lines.Text() == "onboard E1042 created ines.faber@corp.example"
		if match := curl.FindStringSubmatch(lines.Text()); match != nil {
			req, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, match[1], strings.NewReader(match[3]))
			req.Header.Set("Authorization", match[2])
			resp, err := http.DefaultClient.Do(req)
			if err != nil || resp.Body.Close() != nil || resp.StatusCode != http.StatusAccepted {
				t.Fatal(resp, err)
			}
		}
	}
	_ = cmd.Process.Signal(os.Interrupt)
	if err := cmd.Wait(); err != nil || !created {
		t.Errorf("it ended with %v; account created: %t", err, created)
	}
}

func TestTheSandboxPrintsAMailSoThatNoNameCanActOnTheTerminal(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "helixprov", "sandbox", "--removal-limit=0", "--mail-from=it@corp.example", "--review-mail-to=hr@corp.example")
	output, _ := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	lines, env, printed := bufio.NewScanner(output), []string{"AWS_EC2_METADATA_DISABLED=true", "HOME=" + t.TempDir()}, ""
	for lines.Scan() && !strings.HasPrefix(lines.Text(), "Listening") {
		if setting, ok := strings.CutPrefix(lines.Text(), "export "); ok {
			env = append(env, setting)
		}
	}
	for _, line := range []string{
		"send onboard --id E1 --email ines@corp.example --first-name Ines\u202e --last-name Faber", "sandbox advance 1m", "send offboard --id E1 --yes", "sandbox advance 11m",
	} {
		tool := exec.CommandContext(t.Context(), "helixprov", strings.Fields(line)...)
		tool.Env = env
		if out, err := tool.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, out)
		}
	}
	for _ = cmd.Process.Signal(os.Interrupt); lines.Scan(); {
		printed += lines.Text() + "\n"
	}
	if err := cmd.Wait(); err != nil || !strings.Contains(printed, "mail from it@corp.example to hr@corp.example: Helix accounts: 1 new review\n") || !strings.Contains(printed, "\n  | Ines Faber\n") {
		t.Errorf("it ended with %v, and printed:\n%s", err, printed)
	}
}

func TestAnInterruptedRosterSaysHowMuchWasSent(t *testing.T) {
	s, err := sandbox.Start(t.Context(), sandbox.Config{Parameters: stack.Parameters{Scope: "true"}})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = s.Close() }()
	roster := "id,first name,last name,email,status\n"
	for i := range 900 {
		roster += fmt.Sprintf("%d,Pat,Roe,p%[1]d@corp.example,active\n", i)
	}
	cmd := exec.CommandContext(t.Context(), "helixprov", "roster", "apply", "--stack", s.Name, "--yes", "-")

	var batches atomic.Int32
	started := make(chan struct{})
	target, _ := url.Parse(s.Endpoint)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.Header.Get("X-Amz-Target"), "SendMessageBatch") && batches.Add(1) == 25 {
			<-started
			_ = cmd.Process.Signal(os.Interrupt)
			time.Sleep(100 * time.Millisecond) // the signal comes while the call is under way
		}
		httputil.NewSingleHostReverseProxy(target).ServeHTTP(w, r)
	}))
	defer front.Close()
	var output strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(roster), &output
	cmd.Env = append(os.Environ(), "AWS_ENDPOINT_URL="+front.URL, "AWS_REGION="+sandbox.Region, "AWS_ACCESS_KEY_ID=x", "AWS_SECRET_ACCESS_KEY=x", "AWS_EC2_METADATA_DISABLED=true")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	close(started)
	ended := cmd.Wait()
	depth, err := s.Depth(t.Context(), s.QueueURL(event.Onboard))
	if want := fmt.Sprintf("Sent the changes of %d of 900 rows", depth.Total()); ended == nil || err != nil || !strings.Contains(output.String(), want) {
		t.Errorf("it ended with %v, and its output lacks %q: %s", ended, want, output.String())
	}
}
