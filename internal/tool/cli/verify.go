package cli

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// The bucket's two folders, which a copy of it has too.
const (
	auditsFolder         = "audits"
	certificationsFolder = "certifications"
)

// verifier is one run of "audit verify".
type verifier struct {
	*app
	keys []*ecdsa.PublicKey
}

func (a *app) auditVerify() *cobra.Command {
	var keyFiles []string
	cmd := &cobra.Command{
		Use:   "verify [FOLDER | EXPORT]",
		Short: "Check that exports and certifications are as they were written",
		Long: `Check each file of an export against its manifest, and the manifests that it names against their hashes.

FOLDER is a downloaded export or certification, or a folder of them, and needs no AWS. With --stack
it checks the one with that name in the bucket, or all of them. The exit code is 1 if anything differs.

With --key it checks the signatures too. An unsigned export passes, and is marked UNSIGNED,
unless an earlier one that is at hand was signed.`,
		Example: "  helixprov audit verify audits/2026-03-02T02-00-00.000Z\n  helixprov audit verify --stack helixprov --key key.pem",
		Args:    cobra.MaximumNArgs(1),
		RunE: a.does(func(ctx context.Context, args []string) error {
			keys, err := readKeys(ctx, keyFiles)
			if err != nil {
				return err
			}
			v := verifier{a, keys}
			verdicts, err := v.verify(ctx, args)
			if err == nil && len(verdicts) == 0 {
				return found("there is no complete export to check")
			}
			return errors.Join(err, v.print(verdicts))
		}),
	}
	cmd.Flags().StringArrayVar(&keyFiles, "key", nil, "check signatures with the public key in this `file`; may be repeated")
	return a.withStack(a.withJSON(cmd))
}

func (v verifier) verify(ctx context.Context, args []string) ([]export.Verdict, error) {
	if len(args) > 0 {
		if _, err := os.Stat(args[0]); !errors.Is(err, fs.ErrNotExist) || v.named() == "" {
			return v.folder(ctx, args[0])
		}
	}
	if v.named() == "" {
		return nil, misuse("give a folder, or name a stack with --stack")
	}
	s, err := v.connect(ctx)
	if err != nil {
		return nil, err
	}
	audits := &export.Archive{Store: s.Audits(), Keys: v.keys}
	certifications := &export.Archive{Store: s.Audits().Certifications(), Audits: s.Audits(), Keys: v.keys}
	if len(args) == 0 {
		return v.all(ctx, audits, certifications)
	}
	switch names, err := certifications.Store.Names(ctx); {
	case err != nil:
		return nil, err
	case slices.Contains(names, args[0]):
		return verifyOne(ctx, certifications, args[0])
	}
	return verifyOne(ctx, audits, args[0])
}

// all also names the folders that are no exports.
func (v verifier) all(ctx context.Context, archives ...*export.Archive) (all []export.Verdict, err error) {
	for _, archive := range archives {
		verdicts, err := archive.VerifyAll(ctx)
		if all = append(all, verdicts...); err != nil {
			return all, err
		}
		names, err := archive.Store.Names(ctx)
		if err != nil {
			return all, err
		}
		for _, name := range names {
			checked := slices.ContainsFunc(verdicts, func(v export.Verdict) bool { return v.Name == name })
			if !checked && name != auditsFolder && name != certificationsFolder {
				v.err.Say(term.Warn, "%s has no manifest, and was not checked: writing it failed, or the manifest was removed.", name)
			}
		}
	}
	return all, nil
}

func verifyOne(ctx context.Context, archive *export.Archive, name string) ([]export.Verdict, error) {
	verdict, err := archive.Verify(ctx, name)
	if err != nil {
		return nil, err
	}
	return []export.Verdict{verdict}, nil
}

func (v verifier) folder(ctx context.Context, path string) ([]export.Verdict, error) {
	path, err := filepath.Abs(path)
	if err == nil {
		path, err = filepath.EvalSymlinks(path) // a link has neither the export's name nor its neighbours
	}
	if err != nil {
		return nil, err
	}
	parent, name := v.archiveIn(filepath.Dir(path)), filepath.Base(path)
	files, err := parent.Store.Files(ctx, name)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(files, func(file string) bool {
		return file == export.ManifestFile || file == export.UsersJSONL || file == export.DecisionsCSV
	}) {
		return verifyOne(ctx, parent, name)
	}
	var archives []*export.Archive
	for _, dir := range []string{filepath.Join(path, auditsFolder), path, filepath.Join(path, certificationsFolder)} {
		if isFolder(dir) {
			archives = append(archives, v.archiveIn(dir))
		}
	}
	return v.all(ctx, archives...)
}

// archiveIn finds the audits where a copy of the bucket has them, or where "audit get" puts them.
func (v verifier) archiveIn(dir string) *export.Archive {
	archive, audits := &export.Archive{Store: export.Folder(dir), Keys: v.keys}, filepath.Join(dir, auditsFolder)
	if filepath.Base(dir) == certificationsFolder {
		audits = filepath.Join(filepath.Dir(dir), auditsFolder)
	}
	if isFolder(audits) {
		archive.Audits = export.Folder(audits)
	}
	return archive
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (v verifier) print(verdicts []export.Verdict) error {
	problems, unsigned := 0, 0
	for _, verdict := range verdicts {
		problems += len(verdict.Problems)
		if verdict.Signature == export.Unsigned {
			unsigned++
		}
		v.printVerdict(verdict)
		v.printUnchecked(verdict)
	}
	if len(v.keys) > 0 && unsigned > 0 {
		v.err.Say(term.Warn, "UNSIGNED: %d of %s. Anyone who could write the files could have made an unsigned one.", unsigned, count(len(verdicts), "export"))
	}
	if problems > 0 {
		return found("%s found", count(problems, "problem"))
	}
	return nil
}

func (v verifier) printVerdict(verdict export.Verdict) {
	if v.json {
		term.JSON(v.out, verdict)
		return
	}
	for _, p := range verdict.Problems {
		v.out.Say(term.Bad, "FAIL  %s %s", p.Path, p.Problem)
	}
	if len(verdict.Problems) > 0 {
		return
	}
	tone, signature := term.Good, "unsigned"
	switch {
	case verdict.Signature == export.Valid:
		signature = "valid signature"
	case verdict.Signature == export.Unchecked:
		signature = "signature not checked without --key"
	case len(v.keys) > 0:
		tone, signature = term.Warn, "UNSIGNED"
	}
	what := count(verdict.Files, "file")
	if verdict.Certification {
		what = "certification, " + what
	}
	v.out.Say(tone, "ok    %s: %s, %s, manifest SHA-256 %s", verdict.Name, what, signature, verdict.SHA256)
}

func (v verifier) printUnchecked(verdict export.Verdict) {
	if verdict.WrittenAs != "" && len(verdict.Problems) == 0 {
		v.err.Say(term.Warn, "%s is the export %s under another name.", verdict.Name, verdict.WrittenAs)
	}
	if verdict.Unchecked != "" {
		v.err.Line("The export before %s, %s, is not here, so the link to it was not checked.", verdict.Name, verdict.Unchecked)
	}
	for _, audit := range verdict.UncheckedAudits {
		v.err.Line("The audit %s, on which %s rests, is not here, so the link to it was not checked.", audit, verdict.Name)
	}
}
