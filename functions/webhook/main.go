// The webhook function authenticates HTTP requests and queues their events.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/handler/webhook"
	"github.com/helixprov/helixprov/internal/platform/function"
)

func main() { os.Exit(function.Serve(webhook.New)) }
