// The mail function tells people of open reviews.
package main

import (
	"os"

	"github.com/helixprov/helixprov/internal/handler/mail"
	"github.com/helixprov/helixprov/internal/platform/function"
)

func main() { os.Exit(function.Serve(mail.New)) }
