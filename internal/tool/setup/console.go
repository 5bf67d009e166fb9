package setup

import (
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/signin"
)

// ConsoleWarnings says if the stack has a console that nobody may use.
func ConsoleWarnings(p stack.Parameters) []Warning {
	if p.ConsoleIssuer == "" || strings.Trim(p.ConsoleReaders+p.ConsoleReviewers+p.ConsoleOperators, ", ") != "" {
		return nil
	}
	return []Warning{{"Nobody has a role in the console", "Name the issuer's roles or groups in ConsoleReaders, ConsoleReviewers or ConsoleOperators."}}
}

func checkIssuer(issuer string) error {
	if err := signin.CheckIssuer(issuer); err != nil && issuer != "" {
		return fmt.Errorf("ConsoleIssuer: %w", err)
	}
	return nil
}
