// The release function queues the people whose next step has come due.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/handler/release"
	"github.com/helixprov/helixprov/internal/platform/function"
)

func main() { os.Exit(function.Serve(release.New)) }
