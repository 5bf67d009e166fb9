//go:build check

package infra_test

import (
	"archive/zip"
	"crypto/sha256"
	"debug/elf"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// run runs a program in dir. Leading words with a = are variables.
func run(t *testing.T, dir string, words ...string) string {
	t.Helper()
	program := slices.IndexFunc(words, func(word string) bool { return !strings.Contains(word, "=") })
	cmd := exec.CommandContext(t.Context(), words[program], words[program+1:]...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), words[:program]...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", words, err, out)
	}
	return string(out)
}

// tool returns the path of a pinned tool.
func tool(t *testing.T, variable string) string {
	if os.Getenv(variable) == "" {
		t.Fatalf("%s is not set; run this with 'make check'", variable)
	}
	return os.Getenv(variable)
}

func TestSAMBuildsAStaticArm64BootstrapForEachFunction(t *testing.T) {
	out := t.TempDir()
	sam := append(samVariables(), tool(t, "SAM"))
	for _, path := range append(must(filepath.Glob("*.yaml")), "../template.yaml") {
		run(t, ".", append(sam, "validate", "--lint", "--template", path)...)
	}
	run(t, "..", append(sam, "build", "--no-cached", "--build-dir", filepath.Join(out, "build"))...)
	for id, f := range template.OfType("AWS::Serverless::Function") {
		path := filepath.Join(out, "build", id, "bootstrap")
		program := must(elf.Open(path))
		if program.Machine != elf.EM_AARCH64 || slices.ContainsFunc(program.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
			t.Errorf("%s is not a static arm64 program", id)
		}
		_ = program.Close()
		if info := run(t, ".", "go", "version", "-m", path); !strings.Contains(info, "/"+f.CodeURI+"\n") || strings.Contains(info, "kumo") {
			t.Errorf("%s is not built from %s, or has the emulator in it:\n%s", id, f.CodeURI, info)
		}
	}
}

func runDemo(t *testing.T, program string) {
	t.Helper()
	elsewhere := t.TempDir()
	if out := run(t, elsewhere, program, "demo"); !strings.Contains(out, "deleted") || len(must(filepath.Glob(elsewhere+"/helixprov-demo/*/report.html"))) != 1 {
		t.Errorf("the demo printed:\n%s", out)
	}
}

func TestTheArchivesMatchTheirChecksumsAndTheToolInOneRuns(t *testing.T) {
	dist := t.TempDir()
	t.Log(run(t, "..", "make", "dist", "DIST="+dist))
	sums := string(must(os.ReadFile(filepath.Join(dist, "SHA256SUMS"))))
	archives := must(filepath.Glob(dist + "/*.*"))
	equal(t, "archives", len(archives), 6+len(template.Functions()))
	for _, path := range archives {
		data := must(os.ReadFile(path))
		if !strings.Contains(sums, fmt.Sprintf("%x  %s\n", sha256.Sum256(data), filepath.Base(path))) {
			t.Errorf("the checksum of %s is wrong", path)
		}
		if strings.Contains(path, "function_") {
			file := must(zip.NewReader(strings.NewReader(string(data)), int64(len(data)))).File[0]
			if file.Name != "bootstrap" || file.Mode()&0o555 != 0o555 {
				t.Errorf("%s has %s with the mode %s", path, file.Name, file.Mode())
			}
		}
	}
	run(t, dist, "tar", "xzf", "helixprov_"+runtime.GOOS+"_"+runtime.GOARCH+".tar.gz")
	runDemo(t, filepath.Join(dist, "helixprov"))
	t.Run("bundle", func(t *testing.T) { deployBundle(t, filepath.Join(dist, "helixprov_bundle.zip")) })
}

func TestACloneInstallsTheToolAndServesAnotherModule(t *testing.T) {
	dir := t.TempDir()
	clone, other := filepath.Join(dir, "clone"), filepath.Join(dir, "other")
	run(t, dir, "git", "clone", "--quiet", "file://"+must(filepath.Abs("..")), clone)
	run(t, clone, "GOBIN="+dir, "CGO_ENABLED=0", "make", "install")
	runDemo(t, filepath.Join(dir, "helixprov"))

	if err := os.CopyFS(other, os.DirFS("testdata/importer")); err != nil {
		t.Fatal(err)
	}
	run(t, other, "go", "mod", "init", "other.example/importer")
	run(t, other, "go", "mod", "edit", "-replace", "github.com/helixprov/helixprov="+clone)
	run(t, other, "go", "mod", "tidy")
	if out := run(t, other, "go", "run", "."); !strings.Contains(out, "created Ines") {
		t.Errorf("the other module printed %q", out)
	}
}
