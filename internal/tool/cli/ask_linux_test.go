package cli_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// terminal is a command on a pseudo-terminal of its own.
type terminal struct {
	t             *testing.T
	cmd           *exec.Cmd
	keyboard, tty *os.File
	before        unix.Termios
	screen        []byte
}

func initAtTerminal(t *testing.T, s *sandbox.Sandbox, args ...string) *terminal {
	return initAskingOfTheConsole(t, s, append(args, "--review-mail-to=", "--console-issuer=")...)
}

func newTerminal(t *testing.T) *terminal {
	term := &terminal{t: t}
	var err error
	term.keyboard, err = os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	term.ok(err)
	raw, err := term.keyboard.SyscallConn() // Fd would turn its deadlines off
	term.ok(err)
	term.ok(raw.Control(func(fd uintptr) {
		term.ok(unix.IoctlSetPointerInt(int(fd), unix.TIOCSPTLCK, 0))
		n, err := unix.IoctlGetUint32(int(fd), unix.TIOCGPTN)
		term.ok(err)
		term.tty, err = os.OpenFile(fmt.Sprint("/dev/pts/", n), os.O_RDWR|unix.O_NOCTTY, 0)
		term.ok(err)
	}))
	term.before = term.mode()
	t.Cleanup(func() { _, _ = term.keyboard.Close(), term.tty.Close() })
	return term
}

func (term *terminal) start(cmd *exec.Cmd) {
	term.cmd, cmd.SysProcAttr = cmd, &syscall.SysProcAttr{Setsid: true, Setctty: true}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = term.tty, term.tty, term.tty
	term.ok(cmd.Start())
}

func initAskingOfTheConsole(t *testing.T, s *sandbox.Sandbox, args ...string) *terminal {
	cmd := exec.CommandContext(t.Context(), "helixprov", append([]string{
		"init", "--stack", s.Name, "--region", sandbox.Region, "--helix-url", s.HelixURL, "--store-credentials",
		"--time-zone=UTC", "--protected-logins=", "--alarm-email=", "--scope=",
	}, args...)...)
	cmd.Dir = t.TempDir()
	cmd.Env = []string{"AWS_ENDPOINT_URL=" + s.Endpoint, "AWS_ACCESS_KEY_ID=x", "AWS_SECRET_ACCESS_KEY=x", "AWS_EC2_METADATA_DISABLED=true", "HOME=" + cmd.Dir, "GORACE=atexit_sleep_ms=0"}
	term := newTerminal(t)
	term.start(cmd)
	return term
}

func (term *terminal) ok(err error) {
	term.t.Helper()
	if err != nil {
		term.t.Fatalf("%v; the screen has %q", err, term.screen)
	}
}

func (term *terminal) mode() unix.Termios {
	mode, err := unix.IoctlGetTermios(int(term.tty.Fd()), unix.TCGETS)
	term.ok(err)
	return *mode
}

// answer waits for a text, and then types.
func (term *terminal) answer(text, keys string) {
	term.t.Helper()
	term.ok(term.keyboard.SetReadDeadline(time.Now().Add(time.Minute))) // only so that a hang shows the screen
	for chunk := make([]byte, 1024); !bytes.Contains(term.screen, []byte(text)); {
		n, err := term.keyboard.Read(chunk)
		term.ok(err)
		term.screen = append(term.screen, chunk[:n]...)
	}
	_, err := term.keyboard.WriteString(keys)
	term.ok(err)
}

// ends waits for the last words and the exit, and returns the settings that were written.
func (term *terminal) ends(words string, code int) string {
	term.t.Helper()
	term.answer(words, "")
	if _ = term.cmd.Wait(); term.cmd.ProcessState.ExitCode() != code || term.mode() != term.before {
		term.t.Errorf("it ended with %s, and left the terminal as %v, which was %v", term.cmd.ProcessState, term.mode(), term.before)
	}
	written, _ := os.ReadFile(filepath.Join(term.cmd.Dir, "samconfig.toml"))
	return string(written)
}

func quietSandbox(t *testing.T) *sandbox.Sandbox {
	s, err := sandbox.Start(t.Context(), sandbox.Config{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestAHiddenPromptCanBeLeftAndTheTerminalIsAsItWas(t *testing.T) {
	s := quietSandbox(t)
	for name, c := range map[string]struct {
		keys, words string
		code        int
	}{
		"Ctrl-D":                   {"\x04", "no answer was given", 2},
		"Ctrl-D after half a key":  {"half\x04", "no answer was given", 2},
		"Ctrl-D at the second one": {"half\r\x04", "no answer was given", 2},
		"Ctrl-C":                   {"half\x03", "interrupted", 130},
		"SIGTERM":                  {"", "interrupted", 130},
	} {
		t.Run(name, func(t *testing.T) {
			term := initAtTerminal(t, s, "--no-try")
			if term.answer("(it is not shown):", c.keys); c.keys == "" {
				term.ok(term.cmd.Process.Signal(syscall.SIGTERM))
			}
			if term.ends(c.words, c.code) != "" || bytes.Contains(term.screen, []byte("half")) {
				t.Errorf("it wrote its file, or showed the key: %q", term.screen)
			}
		})
	}
}

func TestAHiddenAnswerCanBeCorrectedAndBothCanBePastedAtOnce(t *testing.T) {
	s := quietSandbox(t)
	key, term := s.Portal.Credentials(), initAtTerminal(t, s)
	term.answer("(it is not shown):", "wrong\x15"+key.AccessKey+"é\x7f\r"+key.AccessSecretKey+"\r")
	if term.ends("Wrote", 0); bytes.Contains(term.screen, []byte(key.AccessKey)) || bytes.Contains(term.screen, []byte(key.AccessSecretKey)) {
		t.Errorf("it showed the key: %q", term.screen)
	}
}

func TestInitAsksWhetherHRIsReadFromTheSubnets(t *testing.T) {
	s := quietSandbox(t)
	for answer, want := range map[string]bool{"y\r": true, "\r": false} {
		term := initAtTerminal(t, s, "--no-try", "--subnet-ids=subnet-1", "--security-group-ids=sg-1", "--hr-system=hibob", "--hr-url=https://hr.example", "--hr-credentials-arn", s.HRSecretARN)
		term.answer("their outbound address? [y/N]", answer)
		term.answer("(it is not shown):", "key\rsecret\r")
		if written := term.ends("Wrote", 0); strings.Contains(written, `IntakeInVpc = "true"`) != want {
			t.Errorf("after %q it wrote:\n%s", answer, written)
		}
	}
}

func TestInitAsksForTheMailAndTheConsoleAndNoFurtherWithoutThem(t *testing.T) {
	s := quietSandbox(t)
	term := initAskingOfTheConsole(t, s, "--no-try")
	term.answer("nothing for no mail:", "\r")
	term.answer("nothing for no console:", "\r")
	term.answer("access key (it is not shown):", "key\rsecret\r")
	if written := term.ends("Wrote", 0); strings.Contains(written, "Console") || strings.Contains(written, "Mail") {
		t.Errorf("it wrote:\n%s", written)
	}

	term = initAskingOfTheConsole(t, s, "--no-try")
	for _, turn := range [][2]string{
		{"nothing for no mail:", "hr@corp.example"}, {"must have verified:", "it@corp.example"},
		{"nothing for no console:", "login.example"}, {"must be an https address", "https://login.example"},
		{"that may look", "desk"}, {"decide reviews:", "hr"}, {"do everything:", ""}, {"store them now:", ""},
		{"issuer (it is not shown):", "id\rhush-hush"}, {"access key (it is not shown):", "key\rsecret"},
	} {
		term.answer(turn[0], turn[1]+"\r")
	}
	written := term.ends("/auth/callback", 0)
	for _, want := range []string{`MailFrom = "it@corp.example"`, `ConsoleIssuer = "https://login.example"`, `ConsoleReviewers = "hr"`, s.Name + "/console"} {
		if !strings.Contains(written, want) || bytes.Contains(term.screen, []byte("hush-hush")) {
			t.Errorf("it showed %q, and wrote no %s:\n%s", term.screen, want, written)
		}
	}
}
