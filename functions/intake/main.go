// The intake function turns HR systems' records and roster files into events.
package main

import (
	"os"
	"runtime/debug"

	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/function"
)

func main() {
	// A large read is packed, and so cheap to collect. By default the heap would grow to twice its size.
	debug.SetGCPercent(40)
	os.Exit(function.Serve(intake.New))
}
