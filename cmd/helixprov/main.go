// Helixprov is the command-line tool for trying and operating a helixprov stack.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/tool/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
