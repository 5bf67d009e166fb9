// Package protect says which Helix accounts must never be changed or deleted.
package protect

import (
	"regexp"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

// List is the ProtectedLogins parameter. The zero List names nobody.
type List struct{ pattern *regexp.Regexp }

// Parse reads comma-separated logins or addresses, in which * stands for any
// text. No other character is special.
func Parse(text string) List {
	var choices []string
	for entry := range strings.SplitSeq(strings.ToValidUTF8(text, "*"), ",") {
		if entry = strings.TrimSpace(entry); entry != "" {
			choices = append(choices, strings.ReplaceAll(regexp.QuoteMeta(entry), `\*`, ".*"))
		}
	}
	if len(choices) == 0 {
		return List{}
	}
	return List{regexp.MustCompile("(?is)^(?:" + strings.Join(choices, "|") + ")$")}
}

// Why returns the reason that user is protected, or "" if it is not. self is
// the id of the user that the stack works as.
func (l List) Why(user helix.User, self string) string {
	switch {
	case user.ID == self:
		return "it is the user that this stack works as"
	case strings.EqualFold(string(user.Type), string(helix.API)):
		return "it is an access key"
	case l.names(user.PrincipalID), l.names(user.Email):
		return "it is named in ProtectedLogins"
	}
	return ""
}

func (l List) names(text string) bool {
	return l.pattern != nil && text != "" && l.pattern.MatchString(text)
}
