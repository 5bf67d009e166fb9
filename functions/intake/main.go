// The intake function turns HR systems' records and roster files into events.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/function"
	"github.com/helixprov/helixprov/internal/intake"
)

func main() { os.Exit(function.Serve(intake.New)) }
