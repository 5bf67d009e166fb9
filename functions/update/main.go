// The update function applies movers' changes to their Helix accounts.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/pkg/event"
)

func main() { os.Exit(function.Serve(provision.For(event.Update))) }
