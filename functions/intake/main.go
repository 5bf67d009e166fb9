// The intake function turns HR systems' records and roster files into events.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/function"
)

func main() { os.Exit(function.Serve(intake.New)) }
