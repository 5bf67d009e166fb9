package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
)

// Folder is the Store in a local folder, which has a subfolder for each export.
type Folder string

// Names implements [Store].
func (f Folder) Names(context.Context) ([]string, error) { return list(string(f), true) }

// Files implements [Store].
func (f Folder) Files(_ context.Context, name string) ([]string, error) {
	return list(filepath.Join(string(f), name), false)
}

func list(dir string, folders bool) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		if entry.IsDir() == folders {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// Open implements [Store].
func (f Folder) Open(_ context.Context, name, file string) (io.ReadCloser, error) {
	return os.Open(filepath.Join(string(f), name, file))
}

// Fetch copies the export of m from a store into the folder, checking each file
// but the signature on the way, and returns its path.
func (f Folder) Fetch(ctx context.Context, from Store, m Manifest) (string, error) {
	dir := filepath.Join(string(f), m.Name)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	if m.Signed() {
		signature, err := readSignature(ctx, from, m.Name)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, SignatureFile), signature, 0o600)
		}
		if err != nil {
			return "", fmt.Errorf("%s/%s: %w", m.Name, SignatureFile, err)
		}
	}
	// The manifest goes last here too, so that a broken-off copy is incomplete.
	for _, file := range append(slices.Clip(m.Files), File{Name: ManifestFile, SHA256: m.SHA256}) {
		out, err := os.OpenFile(filepath.Join(dir, file.Name), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
		if err != nil {
			return "", err
		}
		if err := errors.Join(Copy(ctx, out, from, m.Name, file), out.Close()); err != nil {
			return "", fmt.Errorf("%s/%s: %w", m.Name, file.Name, err)
		}
	}
	return dir, nil
}
