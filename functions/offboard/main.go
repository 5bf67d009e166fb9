// The offboard function deletes leavers' Helix accounts.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/pkg/event"
)

func main() { os.Exit(function.Serve(provision.For(event.Offboard))) }
