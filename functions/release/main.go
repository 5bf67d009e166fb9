// The release function queues the people whose next step has come due.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/function"
	"github.com/helixprov/helixprov/internal/release"
)

func main() { os.Exit(function.Serve(release.New)) }
