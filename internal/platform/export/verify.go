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
	Name          string    `json:"name"` // its folder's
	Certification bool      `json:"certification,omitempty"`
	SHA256        string    `json:"manifest_sha256,omitempty"`
	Files         int       `json:"files"`
	Signature     Signature `json:"signature,omitempty"` // empty if the manifest cannot be read
	Problems      []Problem `json:"problems,omitempty"`

	// WrittenAs is the name in the manifest, if the folder has another.
	WrittenAs string `json:"written_as,omitempty"`

	// Unchecked names the previous export if the store does not have it, as
	// when it has expired or was not downloaded.
	Unchecked string `json:"previous_not_here,omitempty"`

	// UncheckedAudits are those of a certification's that are not at hand.
	UncheckedAudits []string `json:"audits_not_here,omitempty"`
}

func (v *Verdict) report(export, file, problem string) {
	v.Problems = append(v.Problems, Problem{export + "/" + file, problem})
}

// Verify checks an export's files against its manifest, the manifests that it
// names against their hashes, and its signature. An error means that the check
// could not be made.
func (a *Archive) Verify(ctx context.Context, name string) (Verdict, error) {
	e, err := readEntry(ctx, a.Store, name)
	if err == nil {
		return a.verify(ctx, e)
	}
	v := Verdict{Name: name}
	if !errors.Is(err, fs.ErrNotExist) {
		return v, err
	}
	v.report(name, ManifestFile, "is missing, so the export is incomplete")
	return v, nil
}

func (a *Archive) verify(ctx context.Context, e entry) (Verdict, error) {
	v := Verdict{Name: e.folder, Certification: e.Certification != nil, SHA256: e.SHA256, Files: len(e.Files)}
	if e.unreadable != "" {
		v.report(e.folder, ManifestFile, e.unreadable)
		return v, nil
	}
	// An old export under a new name still has a good signature. Without a key,
	// people may call their downloads what they like.
	if !strings.EqualFold(e.folder, e.Name) {
		if v.WrittenAs = e.Name; a.isWhole() || len(a.Keys) > 0 {
			v.report(e.folder, ManifestFile, "is that of "+e.Name+", so the folder was renamed or copied")
		}
	}
	if err := a.checkFiles(ctx, e, &v); err != nil {
		return v, err
	}
	named, err := a.checkLinks(ctx, e, &v)
	if err == nil {
		err = a.checkSignature(ctx, e, named, &v)
	}
	return v, err
}

func (a *Archive) checkFiles(ctx context.Context, e entry, v *Verdict) error {
	for _, file := range e.Files {
		switch err := Copy(ctx, io.Discard, a.Store, e.folder, file); {
		case errors.Is(err, ErrDiffers):
			v.report(e.folder, file.Name, "differs from its SHA-256 in the manifest")
		case errors.Is(err, fs.ErrNotExist):
			v.report(e.folder, file.Name, "is missing")
		case err != nil:
			return err
		}
	}
	present, err := a.Store.Files(ctx, e.folder)
	for _, file := range present {
		if !e.Has(file) && file != ManifestFile && file != SignatureFile && !desktopLitter(file) {
			v.report(e.folder, file, "is not in the manifest")
		}
	}
	return err
}

// desktopLitter reports whether a file is one that opening a folder or a
// spreadsheet leaves behind.
func desktopLitter(file string) bool {
	return strings.HasPrefix(file, ".") || strings.HasPrefix(file, "~$") || file == "Thumbs.db" || file == "desktop.ini"
}

// checkLinks returns those of the exports that e names which are at hand.
func (a *Archive) checkLinks(ctx context.Context, e entry, v *Verdict) (named []entry, err error) {
	follow := func(link Link, stores ...Store) (found bool, err error) {
		for _, store := range stores {
			other, err := readEntry(ctx, store, link.Name)
			if errors.Is(err, fs.ErrNotExist) {
				continue
			}
			if named = append(named, other); err == nil && other.SHA256 != link.SHA256 {
				v.report(link.Name, ManifestFile, "differs from its SHA-256 in the manifest of "+e.folder)
			}
			return true, err
		}
		return false, nil
	}
	if e.Previous != nil {
		if found, err := follow(*e.Previous, a.Store); err != nil {
			return nil, err
		} else if !found {
			v.Unchecked = e.Previous.Name
		}
	}
	if e.Certification == nil {
		return named, nil
	}
	for _, link := range slices.Compact([]Link{e.Certification.Population, e.Certification.Closing}) {
		if !plainName(link.Name) {
			v.report(e.folder, ManifestFile, "names an audit by a name that is not a plain one")
			continue
		}
		found, err := follow(link, a.stores()...)
		if err == nil && !found {
			err = a.missAudit(ctx, link.Name, v)
		}
		if err != nil {
			return nil, err
		}
	}
	return named, nil
}

// missAudit notes that an audit is not at hand, which is a problem if it cannot have expired.
func (a *Archive) missAudit(ctx context.Context, name string, v *Verdict) error {
	if bucket, ok := a.Audits.(Bucket); ok {
		names, err := bucket.Names(ctx)
		if err != nil {
			return err
		}
		// S3 expires a day's objects together, but takes its time over removing them.
		dayBefore := TimeOf(name).AddDate(0, 0, -1)
		if slices.ContainsFunc(names, func(other string) bool { return !TimeOf(other).IsZero() && TimeOf(other).Before(dayBefore) }) {
			v.report(name, ManifestFile, "is missing, though "+v.Name+" rests on it and older audits are still there")
			return nil
		}
	}
	v.UncheckedAudits = append(v.UncheckedAudits, name)
	return nil
}

func (a *Archive) checkSignature(ctx context.Context, e entry, named []entry, v *Verdict) error {
	switch signature, err := readSignature(ctx, a.Store, e.folder); {
	case errors.Is(err, fs.ErrNotExist):
		v.Signature = Unsigned
		return a.checkUnsigned(ctx, e, named, v)
	case err != nil:
		return err
	case len(a.Keys) == 0:
		v.Signature = Unchecked
	case signs(a.Keys, e.Manifest, signature):
		v.Signature = Valid
	default:
		v.Signature = Invalid
		v.report(e.folder, SignatureFile, "fits no key that was given: it or the manifest was changed, or another key signed")
	}
	return nil
}

// checkUnsigned asks whether e should have a signature.
func (a *Archive) checkUnsigned(ctx context.Context, e entry, named []entry, v *Verdict) error {
	if e.Signed() {
		v.report(e.folder, SignatureFile, "is missing, though the manifest says that it was signed")
		return nil
	}
	if len(a.Keys) == 0 {
		return nil
	}
	earlier, err := a.firstSigned(ctx)
	if err != nil {
		return err
	}
	// An unsigned manifest can claim any time, but what it names came before it.
	if i := slices.IndexFunc(named, entry.Signed); i >= 0 {
		earlier = named[i]
	} else if !earlier.Signed() || e.at().Before(earlier.at()) {
		return nil
	}
	v.report(e.folder, SignatureFile, "is missing, though "+earlier.folder+" before it was signed")
	return nil
}
