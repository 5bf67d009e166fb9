// The webhook function authenticates HTTP requests and queues their events.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/function"
	"github.com/helixprov/helixprov/internal/webhook"
)

func main() { os.Exit(function.Serve(webhook.New)) }
