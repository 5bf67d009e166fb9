// Package rulebook reads the settings that the engine decides by, for whoever runs or foresees it.
package rulebook

import (
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/login"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/protect"
)

// From reads the rules, and notes faults in settings.
func From(settings *function.Settings) engine.Rules {
	pattern, err := login.Parse(settings.Text("LOGIN_PATTERN", "{email}"))
	settings.Check("LOGIN_PATTERN", err)
	on, err := match.ParseOn(settings.Text("MATCH_ON", string(match.AddressAndName)))
	settings.Check("MATCH_ON", err)
	return engine.Rules{
		Zone:         settings.Zone(),
		Pattern:      pattern,
		AuthType:     settings.Text("AUTH_TYPE", "IMS_AUTH"),
		Protected:    protect.Parse(settings.Text("PROTECTED_LOGINS", "")),
		MatchOn:      on,
		RemovalLimit: settings.Count("REMOVAL_LIMIT", 25),
		RemovalDelay: time.Duration(settings.CountUpTo("REMOVAL_DELAY_HOURS", 0, 720)) * time.Hour,
		GuardsScope:  settings.Text("ON_LEAVING_SCOPE", "delete") != "delete",
	}
}
