package cli

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/aws/smithy-go"
	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/tool/recovery"
	"github.com/helixprov/helixprov/internal/tool/term"
)

type restoreFlags struct{ table, region, exports string }

func (a *app) ledger() *cobra.Command {
	var f restoreFlags
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:   "restore --from TABLE",
		Short: "Fill this stack's ledger from a restored table, or from another stack's",
		Long: `Fill this stack's ledger from a table that DynamoDB has restored, or from another stack's. The table is only read.

It pauses the stack first, and keeps what the ledger and the audit exports know of the time after the backup.
Each deletion that was pending in the backup becomes a review, until its source says so anew. After an
interruption, run it again. 'helixprov resume' ends it.`,
		Example: `  helixprov ledger restore --stack helixprov --from helixprov-restored
  helixprov ledger restore --stack helixprov --from OLD-TABLE --from-region eu-west-1 --exports s3://OLD-AUDIT-BUCKET`,
		Args: cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error { return a.restoreLedger(ctx, s, f) }))
	cmd.Flags().StringVar(&f.table, "from", "", "the `table` to read")
	cmd.Flags().StringVar(&f.region, "from-region", "", "the `region` of that table, and of a bucket in --exports (default: the stack's)")
	cmd.Flags().StringVar(&f.exports, "exports", "", "where the audit exports since the backup are: a `folder`, s3://BUCKET, or none (default: the stack's)")
	_ = cmd.MarkFlagRequired("from") // the flag exists
	return parent("ledger", "Recover the ledger", cmd)
}

func (a *app) restoreLedger(ctx context.Context, s stack.Stack, f restoreFlags) error {
	source := s.AWS.Copy()
	source.Region, f.table = cmp.Or(f.region, source.Region), strings.TrimSpace(f.table)
	if own := f.table == s.LedgerTable || strings.HasSuffix(f.table, ":table/"+s.LedgerTable); f.table == "" || own && source.Region == s.AWS.Region {
		return misuse("--from must name another table than the stack's own, %s", s.LedgerTable)
	}
	store, err := exportsIn(f.exports, s, source)
	if err != nil {
		return err
	}

	backup, err := ledger.OpenBackup(ctx, source, f.table, a.itemsRead(f.table))
	if _, missing := errors.AsType[*types.ResourceNotFoundException](err); missing {
		return found("there is no table %q in %s, or DynamoDB is still restoring it; nothing was changed", f.table, source.Region)
	} else if errors.Is(err, ledger.ErrNoLedger) || errors.Is(err, ledger.ErrNewerFormat) {
		return found("%w; nothing was changed", err)
	} else if err != nil {
		return err
	}
	since := &recovery.Since{}
	if store != nil {
		since, err = recovery.ReadSince(ctx, store, backup.Until)
	}
	if _, fromAWS := errors.AsType[*smithy.OperationError](err); fromAWS && !errors.Is(err, fs.ErrNotExist) || ctx.Err() != nil {
		return cmp.Or(err, ctx.Err())
	} else if err != nil {
		return found("%w\nNothing was changed. Give --exports a folder with the good exports, or none", err)
	}
	a.showBackup(f.table, backup, since)
	by, err := a.confirmed(ctx, s, "Pause %s, and restore its ledger from %s?", s.Name, f.table)
	if err != nil {
		return err
	}
	result, err := recovery.Run(ctx, recovery.Job{
		Into: s.Ledger(), From: backup, Table: f.table, Since: since, By: by,
		Reading: a.itemsRead("the stack's own table"), Notify: a.err.Meter("Restoring"),
	})
	if err != nil {
		a.err.Line("The restore is not finished, and the stack stays paused. Run the command again.")
		return err
	}
	a.reportRestore(result)
	return nil
}

// exportsIn returns the store that --exports names, which is nil for none.
func exportsIn(where string, s stack.Stack, source aws.Config) (export.Store, error) {
	switch path, inS3 := strings.CutPrefix(where, "s3://"); {
	case where == "":
		return s.Audits(), nil
	case where == "none":
		return nil, nil
	case inS3:
		if bucket, _, _ := strings.Cut(path, "/"); bucket != "" {
			return export.NewBucket(source, bucket), nil
		}
		return nil, misuse("--exports: %s names no bucket", where)
	}
	if _, err := os.ReadDir(where); err != nil {
		return nil, misuse("--exports: %w", err)
	}
	if _, err := os.Stat(filepath.Join(where, export.ManifestFile)); err == nil {
		return nil, misuse("--exports: %s is one export; name the folder that it is in", where)
	}
	return export.Folder(where), nil
}

func (a *app) itemsRead(table string) func(int) {
	meter := a.err.Meter("Items read of " + table + ":")
	return func(items int) { meter(items, 0) }
}

func (a *app) showBackup(table string, backup *ledger.Backup, since *recovery.Since) {
	a.err.Line("%s has %d people, and was last written at %s.", table, backup.People, operate.Instant(backup.Until))
	if since.Exports == 0 {
		a.err.Say(term.Warn, "No audit export is newer than that. If another stack made some, name them with --exports.")
	} else {
		a.err.Line("%s tell of the time since, up to %s.", count(since.Exports, "audit export"), operate.Instant(since.Until))
	}
	if backup.Paused != nil {
		a.err.Say(term.Warn, "It was paused then, %s. See that the cause is mended before you resume.", operate.DescribePause(*backup.Paused))
	}
}

func (a *app) reportRestore(r recovery.Result) {
	if a.err.Clear(); a.json {
		term.JSON(a.out, r)
	} else {
		a.out.Line("Restored %d people, %d of them from exports, and %d entries of history. Departures that wait in a review: %d.", r.People, r.FromExports, r.Entries, r.Reviews)
	}
	if r.Unlinked > 0 {
		a.err.Say(term.Warn, "%s of the backup had gone, or gone to another id, and stayed so.", count(r.Unlinked, "account"))
	}
	if r.NamesTaken > 0 {
		a.err.Say(term.Warn, "%s had been made anew by the provider. Their accounts wait in handover reviews.", count(r.NamesTaken, "SCIM user"))
	}
	a.err.Line("The stack is paused. What its sources said after %s may be lost, so:", operate.Instant(r.BackupUntil))
	for i, step := range []string{
		"Have them say it again, before you resume: 'helixprov apply --hr', the latest rosters, the events since, and a full cycle of the identity provider.",
		"If you use SCIM, look in the provider's log for users whom it has deleted since. It never says that again, so dismiss them.",
		"Decide on what is left: 'helixprov review list'.",
		"Run 'helixprov resume'. Among the accounts that it would make, look for people who were dismissed since.",
		"Run 'helixprov audit run'. What nothing knew of shows as account_missing or unmanaged: dismiss or link those again.",
	} {
		a.err.Line("  %d. %s", i+1, step)
	}
}
