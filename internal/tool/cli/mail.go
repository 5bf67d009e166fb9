package cli

import (
	"strings"

	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// printMail shows a sandbox's mail, set off so that none of its lines can pass for the sandbox's own.
func (a *app) printMail(m sandbox.Mail) {
	a.err.Say(term.Bold, "mail from %s to %s: %s", m.From, strings.Join(m.To, ", "), m.Subject)
	for line := range strings.Lines(m.Text) {
		a.err.Line("%s", strings.TrimRight("  | "+line, " \n"))
	}
}
