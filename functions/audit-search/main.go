// The audit-search function exports the tenant's users and compares them with the ledger.
package main

import (
	"os"
	"runtime/debug"

	"github.com/helixprov/helixprov/internal/handler/audit"
	"github.com/helixprov/helixprov/internal/platform/function"
)

func main() {
	debug.SetGCPercent(50) // a large audit's heap is indexes without pointers, so collecting often costs little
	os.Exit(function.Serve(audit.New))
}
