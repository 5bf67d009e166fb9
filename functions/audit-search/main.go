// The audit-search function exports the tenant's users and compares them with the ledger.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/handler/audit"
	"github.com/helixprov/helixprov/internal/platform/function"
)

func main() { os.Exit(function.Serve(audit.New)) }
