package cli_test

import (
	"context"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/test/tables"
)

// restorerGrants are what "ledger restore" needs beside the operator's policy, on the one table that it reads.
var restorerGrants = []infratest.Permission{{Action: "dynamodb:Scan", Resource: "backup-*"}, {Action: "dynamodb:GetItem", Resource: "backup-*"}}

// table backup VARIABLE | lose | interrupt FROM works on the ledger. backup also sets LEDGER and AUDIT_BUCKET.
func table(ts *testscript.TestScript, _ bool, args []string) {
	s, ctx := running(ts), context.Background()
	switch args[0] {
	case "backup":
		name, err := tables.Backup(ctx, s.Stack)
		ts.Check(err)
		ts.Defer(func() { _ = tables.Drop(ctx, s.Stack, name) })
		ts.Setenv(args[1], name)
		ts.Setenv("LEDGER", s.LedgerTable)
		ts.Setenv("AUDIT_BUCKET", s.AuditBucket)
	case "lose":
		ts.Check(tables.Lose(ctx, s.Stack))
	case "interrupt":
		ts.Check(s.Ledger().BeginRestore(ctx, "operator", args[1]))
	default:
		ts.Fatalf("table cannot %s", strings.Join(args, " "))
	}
}
