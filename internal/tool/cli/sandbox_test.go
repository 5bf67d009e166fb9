//go:build unix

package cli_test

import (
	"bufio"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestTheSandboxPrintsARequestThatWorksAndStopsOnCtrlC(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "helixprov", "sandbox")
	output, _ := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	curl := regexp.MustCompile(`curl -sS (\S+) -H 'Authorization: (.*?)' .* -d '(.*)'`)
	created := false
	for lines := bufio.NewScanner(output); !created && lines.Scan(); {
		created = lines.Text() == "onboard E1042 created ines.faber@corp.example"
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
