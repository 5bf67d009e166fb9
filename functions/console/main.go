// The console function serves the web console.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/handler/console"
	"github.com/helixprov/helixprov/internal/platform/function"
)

func main() { os.Exit(function.Serve(console.New)) }
