package cli

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) auditVerify() *cobra.Command {
	return a.withStack(a.withJSON(&cobra.Command{
		Use:   "verify [FOLDER | EXPORT]",
		Short: "Check that exports are as they were written",
		Long: `Check each file of an export against its manifest, and the previous manifest against its hash.

FOLDER is a downloaded export or a folder of them, and needs no AWS. With --stack it checks
the named export in the bucket, or all of them. The exit code is 1 if anything differs.`,
		Example: "  helixprov audit verify audits/2026-03-02T02-00-00.000Z\n  helixprov audit verify --stack helixprov",
		Args:    cobra.MaximumNArgs(1),
		RunE: a.does(func(ctx context.Context, args []string) error {
			verdicts, err := a.verify(ctx, args)
			if err == nil && len(verdicts) == 0 {
				return found("there is no complete export to check")
			}
			return errors.Join(err, a.printVerdicts(verdicts))
		}),
	}))
}

func (a *app) verify(ctx context.Context, args []string) ([]export.Verdict, error) {
	if len(args) > 0 {
		if _, err := os.Stat(args[0]); !errors.Is(err, fs.ErrNotExist) || a.named() == "" {
			return a.verifyFolder(ctx, args[0])
		}
	}
	if a.named() == "" {
		return nil, misuse("give a folder, or name a stack with --stack")
	}
	s, err := a.connect(ctx)
	if err != nil {
		return nil, err
	}
	if len(args) == 0 {
		return a.verifyAll(ctx, s.Audits())
	}
	return verifyOne(ctx, s.Audits(), args[0])
}

// verifyAll also names the folders that are no exports.
func (a *app) verifyAll(ctx context.Context, store export.Store) ([]export.Verdict, error) {
	verdicts, err := export.VerifyAll(ctx, store)
	if err != nil {
		return nil, err
	}
	names, err := store.Names(ctx)
	for _, name := range names {
		if !slices.ContainsFunc(verdicts, func(v export.Verdict) bool { return v.Name == name }) {
			a.err.Say(term.Warn, "%s has no manifest, and was not checked: its audit failed, or the manifest was removed.", name)
		}
	}
	return verdicts, err
}

func verifyOne(ctx context.Context, store export.Store, name string) ([]export.Verdict, error) {
	verdict, err := export.Verify(ctx, store, name)
	if err != nil {
		return nil, err
	}
	return []export.Verdict{verdict}, nil
}

func (a *app) verifyFolder(ctx context.Context, path string) ([]export.Verdict, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	store, name := export.Folder(filepath.Dir(path)), filepath.Base(path)
	files, err := store.Files(ctx, name)
	if err != nil {
		return nil, err
	}
	if slices.Contains(files, export.ManifestFile) || slices.Contains(files, export.UsersJSONL) {
		return verifyOne(ctx, store, name)
	}
	return a.verifyAll(ctx, export.Folder(path))
}

func (a *app) printVerdicts(verdicts []export.Verdict) error {
	problems := 0
	for _, v := range verdicts {
		problems += len(v.Problems)
		switch {
		case a.json:
			term.JSON(a.out, v)
		case len(v.Problems) > 0:
			for _, p := range v.Problems {
				a.out.Say(term.Bad, "FAIL  %s %s", p.Path, p.Problem)
			}
		default:
			a.out.Say(term.Good, "ok    %s: %s, manifest SHA-256 %s", v.Name, count(v.Files, "file"), v.SHA256)
		}
		if v.Unchecked != "" {
			a.err.Line("The export before %s, %s, is not here, so the link to it was not checked.", v.Name, v.Unchecked)
		}
	}
	if problems > 0 {
		return found("%s found", count(problems, "problem"))
	}
	return nil
}
