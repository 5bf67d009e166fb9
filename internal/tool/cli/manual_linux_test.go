package cli_test

import (
	"bytes"
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

var rewrite = flag.Bool("rewrite", false, "write the output of the manual's commands into its pages")

const manual = "../../../docs"

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	example      = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?:[^$\n].*)?\n)*)`) // a command, and its output
	startsOne    = regexp.MustCompile(`(?s)^helixprov sandbox (--.*) > sandbox\.env`)
	furtherFlags = regexp.MustCompile("start the sandbox with\\s+`([^`]+)`")
)

// TestTheManualShowsWhatItsCommandsPrint types each page's console blocks at a terminal. A page that starts
// no sandbox begins where the tutorial has applied its roster.
func TestTheManualShowsWhatItsCommandsPrint(t *testing.T) {
	tutorial := examplesIn(readPage(t, filepath.Join(manual, "tutorial.md")))
	prelude := tutorial[:slices.IndexFunc(tutorial, func(e []string) bool { return strings.HasPrefix(e[1], "helixprov apply") })+1]
	for _, path := range pagesOf(t) {
		page := readPage(t, path)
		examples := examplesIn(page)
		if len(examples) == 0 {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			sh := newReader(t, page)
			if !slices.ContainsFunc(examples, func(e []string) bool { return startsOne.MatchString(e[1]) }) {
				for _, e := range prelude {
					sh.run(e[1])
				}
			}
			actual := consoleBlock.ReplaceAllStringFunc(page, func(block string) string {
				return "```console\n" + example.ReplaceAllStringFunc(consoleBlock.FindStringSubmatch(block)[1], sh.replay) + "```"
			})
			if *rewrite && actual != page {
				if err := os.WriteFile(path, []byte(actual), 0o600); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	link, notInAnchors := regexp.MustCompile(`(?:\]\(|src=")([^):"#]*)(?:#([^)]+))?[)"]`), regexp.MustCompile(`[^\pL\d _-]`)
	for _, path := range append(pagesOf(t), manual+"/../README.md") {
		for _, to := range link.FindAllStringSubmatch(readPage(t, path), -1) {
			target := path
			if to[1] != "" {
				target = filepath.Join(filepath.Dir(path), to[1])
			}
			_, err := os.Stat(target)
			if err != nil || to[2] != "" && !slices.ContainsFunc(strings.Split(readPage(t, target), "\n"), func(line string) bool {
				return strings.HasPrefix(line, "#") && strings.ReplaceAll(strings.ToLower(strings.TrimSpace(notInAnchors.ReplaceAllString(line, ""))), " ", "-") == to[2]
			}) {
				t.Errorf("%s: %s leads nowhere", path, to[0])
			}
		}
	}
}

func pagesOf(t *testing.T) (paths []string) {
	if err := filepath.WalkDir(manual, func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") {
			paths = append(paths, path)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return paths
}

func readPage(t *testing.T, path string) string {
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func examplesIn(page string) (all [][]string) {
	for _, block := range consoleBlock.FindAllStringSubmatch(page, -1) {
		all = append(all, example.FindAllStringSubmatch(block[1], -1)...)
	}
	return all
}

// reader types at a shell, in a copy of the samples.
type reader struct {
	t     *testing.T
	home  string
	flags string // of the page's sandbox, beside the tutorial's
	state string // the commands so far that changed the folder or the variables
}

func newReader(t *testing.T, page string) *reader {
	sh := &reader{t: t, home: t.TempDir()}
	if err := os.CopyFS(filepath.Join(sh.home, "events"), os.DirFS("../../../events")); err != nil {
		t.Fatal(err)
	}
	if flags := furtherFlags.FindStringSubmatch(page); flags != nil {
		sh.flags = flags[1]
	}
	return sh
}

func (sh *reader) command(text string) *exec.Cmd {
	cmd := exec.CommandContext(sh.t.Context(), "sh", "-c", sh.state+text)
	cmd.Dir = sh.home
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + sh.home, "TERM=dumb", "NO_COLOR=1", "AWS_EC2_METADATA_DISABLED=true", "GORACE=atexit_sleep_ms=0"}
	return cmd
}

// replay returns an example as it is, if its command prints that, and otherwise as it should be.
func (sh *reader) replay(text string) string {
	e := example.FindStringSubmatch(text)
	got := sh.run(e[1])
	lines := strings.Split(regexp.QuoteMeta(steady(e[2])), "…\n")
	if regexp.MustCompile(`^` + strings.Join(lines, `(?:.*\n)+`) + `$`).MatchString(steady(got)) {
		return text
	}
	if !*rewrite {
		sh.t.Errorf("$ %s\nprints\n%s\nand the page has\n%s", e[1], got, e[2])
	}
	return "$ " + e[1] + "\n" + got
}

// run returns what a command printed, once the workers have finished. It agrees to any question.
func (sh *reader) run(text string) string {
	switch flags := startsOne.FindStringSubmatch(text); {
	case flags != nil:
		sh.startSandbox(flags[1] + " " + sh.flags)
		return ""
	case strings.HasPrefix(text, "cd "), strings.HasPrefix(text, ". "):
		sh.state += text + "\n"
		return ""
	}
	term := newTerminal(sh.t)
	term.start(sh.command(text))
	term.ok(term.tty.Close()) // so that the command's end is the screen's
	term.ok(term.keyboard.SetReadDeadline(time.Now().Add(10 * time.Minute)))
	for chunk := make([]byte, 4096); ; {
		n, err := term.keyboard.Read(chunk)
		if err != nil {
			break
		}
		if term.screen = append(term.screen, chunk[:n]...); bytes.HasSuffix(term.screen, []byte("[y/N] ")) {
			_, err = term.keyboard.WriteString("y\r")
			term.ok(err)
		}
	}
	if _ = term.cmd.Wait(); term.cmd.ProcessState.ExitCode() > 1 {
		sh.t.Errorf("$ %s\nended with %s:\n%s", text, term.cmd.ProcessState, term.screen)
	}
	if out, err := sh.command("helixprov sandbox advance 0s").CombinedOutput(); err != nil {
		sh.t.Fatalf("%v: %s", err, out)
	}
	return regexp.MustCompile(` *\r\n`).ReplaceAllString(string(term.screen), "\n")
}

func (sh *reader) startSandbox(flags string) {
	cmd := sh.command("mkfifo sandbox.out\n{ sed '/HELIXPROV_STACK/q' <sandbox.out >sandbox.env; echo; } &\nexec helixprov sandbox " + flags + " >sandbox.out")
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGINT) }
	ready, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err == nil {
		sh.t.Cleanup(func() { _ = cmd.Wait() })
		_, err = ready.Read(make([]byte, 1))
	}
	if err != nil {
		sh.t.Fatal(err)
	}
}

// varying is what differs between runs: minutes and seconds, and ids and hashes that are made anew.
var varying = regexp.MustCompile(`:\d\d(:\d\d)?|-\d\d-\d\d\.\d{3}Z|\b(\d{15}|[0-9A-Z]{10}|[0-9a-f]{8,})\b| +`)

func steady(output string) string { return varying.ReplaceAllString(output, " ") }
