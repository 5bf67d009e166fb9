package export

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"
)

// ErrDiffers means that a file does not have the hash in its manifest.
var ErrDiffers = errors.New("the file differs from its SHA-256 in the manifest")

// Copy writes one file of an export to out, and then fails with [ErrDiffers]
// if it was not what the manifest sealed.
func Copy(ctx context.Context, out io.Writer, store Store, name string, file File) error {
	body, err := store.Open(ctx, name, file.Name)
	if err != nil {
		return err
	}
	defer func() { _ = body.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(out, hash), body); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != file.SHA256 {
		return ErrDiffers
	}
	return nil
}

// Problem is a file that is not as it was written.
type Problem struct {
	Path    string `json:"path"` // export/file
	Problem string `json:"problem"`
}

// Verdict is the result of checking one export.
type Verdict struct {
	Name     string    `json:"name"`
	SHA256   string    `json:"manifest_sha256,omitempty"`
	Files    int       `json:"files"`
	Problems []Problem `json:"problems,omitempty"`

	// Unchecked names the previous export if the store does not have it, as
	// when it has expired or was not downloaded.
	Unchecked string `json:"previous_not_here,omitempty"`
}

// Verify checks an export's files against its manifest, and the previous
// manifest against its hash. An error means that the check could not be made.
func Verify(ctx context.Context, store Store, name string) (Verdict, error) {
	m, err := ReadManifest(ctx, store, name)
	v := Verdict{Name: name, SHA256: m.SHA256, Files: len(m.Files)}
	report := func(export, file, problem string) {
		v.Problems = append(v.Problems, Problem{export + "/" + file, problem})
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		report(name, ManifestFile, "is missing, so the export is incomplete")
		return v, nil
	case errors.Is(err, ErrUnreadable):
		report(name, ManifestFile, err.Error())
		return v, nil
	case err != nil:
		return v, err
	}

	for _, file := range m.Files {
		switch err := Copy(ctx, io.Discard, store, name, file); {
		case errors.Is(err, ErrDiffers):
			report(name, file.Name, "differs from its SHA-256 in the manifest")
		case errors.Is(err, fs.ErrNotExist):
			report(name, file.Name, "is missing")
		case err != nil:
			return v, err
		}
	}
	present, err := store.Files(ctx, name)
	if err != nil {
		return v, err
	}
	for _, file := range present {
		listed := slices.ContainsFunc(m.Files, func(f File) bool { return f.Name == file })
		if !listed && file != ManifestFile && !desktopLitter(file) {
			report(name, file, "is not in the manifest")
		}
	}

	if m.Previous == nil {
		return v, nil
	}
	switch previous, err := ReadManifest(ctx, store, m.Previous.Name); {
	case errors.Is(err, fs.ErrNotExist):
		v.Unchecked = m.Previous.Name
	case err != nil && !errors.Is(err, ErrUnreadable):
		return v, err
	case previous.SHA256 != m.Previous.SHA256:
		report(m.Previous.Name, ManifestFile, "differs from its SHA-256 in the manifest of "+name)
	}
	return v, nil
}

// desktopLitter reports whether a file is one that opening a folder or a
// spreadsheet leaves behind.
func desktopLitter(file string) bool {
	return strings.HasPrefix(file, ".") || strings.HasPrefix(file, "~$") || file == "Thumbs.db" || file == "desktop.ini"
}

// VerifyAll checks every complete export in store, oldest first. Exports
// expire from the old end, so one that is gone from the middle is a problem.
func VerifyAll(ctx context.Context, store Store) ([]Verdict, error) {
	names, err := store.Names(ctx)
	if err != nil {
		return nil, err
	}
	var verdicts []Verdict
	for _, name := range names {
		v, err := Verify(ctx, store, name)
		if err != nil {
			return verdicts, err
		}
		if v.SHA256 == "" {
			continue // a run that failed while uploading, unless a later export names it
		}
		_, whole := store.(Bucket)
		if v.Unchecked != "" && (whole && len(verdicts) > 0 || !whole && slices.Contains(names, v.Unchecked)) {
			v.Problems = append(v.Problems, Problem{v.Unchecked + "/" + ManifestFile, "is missing, though " + name + " follows it"})
			v.Unchecked = ""
		}
		verdicts = append(verdicts, v)
	}
	return verdicts, nil
}
