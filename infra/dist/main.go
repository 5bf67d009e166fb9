// Dist builds a release into the folder that its argument names: an archive of
// the tool for each system, a zip for each function, a bundle to deploy, and their checksums. Run
// it from the root of the repository.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var systems = []string{"linux_amd64", "linux_arm64", "darwin_amd64", "darwin_arm64", "windows_amd64"}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: go run ./infra/dist FOLDER")
		os.Exit(2)
	}
	if err := run(context.Background(), os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

// artifact is one program in an archive.
type artifact struct{ archive, program, source, system string }

func artifacts() ([]artifact, error) {
	var all []artifact
	for _, system := range systems {
		a := artifact{"helixprov_" + system + ".tar.gz", "helixprov", "./cmd/helixprov", system}
		if strings.HasPrefix(system, "windows") {
			a.archive, a.program = "helixprov_"+system+".zip", "helixprov.exe"
		}
		all = append(all, a)
	}
	functions, err := os.ReadDir("functions")
	for _, f := range functions {
		all = append(all, artifact{"function_" + f.Name() + ".zip", "bootstrap", "./functions/" + f.Name(), "linux_arm64"})
	}
	return all, err
}

func run(ctx context.Context, path string) error {
	all, err := artifacts()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(path, 0o750); err != nil { //nolint:gosec // the caller chooses the folder
		return err
	}
	out, err := os.OpenRoot(path)
	if err != nil {
		return err
	}
	defer func() { _ = out.Close() }()
	var sums []byte
	for _, a := range append(all, artifact{archive: bundleName}) {
		var data []byte
		if a.archive == bundleName {
			data, err = bundle(out.FS())
		} else {
			data, err = a.build(ctx)
		}
		if err == nil {
			err = out.WriteFile(a.archive, data, 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", a.archive, err)
		}
		fmt.Printf("%5.1f MB  %s\n", float64(len(data))/1e6, a.archive)
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), a.archive)
	}
	return out.WriteFile("SHA256SUMS", sums, 0o644)
}

func (a artifact) build(ctx context.Context) ([]byte, error) {
	dir, err := os.MkdirTemp("", "helixprov-dist-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	goos, goarch, _ := strings.Cut(a.system, "_")
	//nolint:gosec // the arguments are this program's own
	build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-tags", "lambda.norpc", "-ldflags", "-s -w", "-o", filepath.Join(dir, a.program), a.source)
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch), os.Stderr
	if err := build.Run(); err != nil {
		return nil, err
	}
	var archive bytes.Buffer
	err = pack(&archive, a.archive, os.DirFS(dir))
	return archive.Bytes(), err
}

func pack(out io.Writer, name string, files fs.FS) error {
	if strings.HasSuffix(name, ".zip") {
		archive := zip.NewWriter(out)
		return errors.Join(archive.AddFS(files), archive.Close())
	}
	compressed := gzip.NewWriter(out)
	archive := tar.NewWriter(compressed)
	return errors.Join(archive.AddFS(files), archive.Close(), compressed.Close())
}
