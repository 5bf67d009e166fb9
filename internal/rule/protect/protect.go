// Package protect says which Helix accounts must never be changed or deleted.
package protect

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/helixprov/helixprov/pkg/helix"
)

// List is the ProtectedLogins parameter. The zero List names nobody.
type List struct{ pattern *regexp.Regexp }

// Parse reads comma-separated logins or addresses, in which * stands for any
// text. An entry with semicolons or spaces protects each of its parts too, since
// those are taken for separators as well.
func Parse(text string) List {
	var choices []string
	for entry := range strings.SplitSeq(strings.ToValidUTF8(text, "*"), ",") {
		parts := strings.FieldsFunc(entry, func(r rune) bool { return r == ';' || unicode.IsSpace(r) })
		// The star of "Service *" must not protect everyone.
		for _, part := range append(slices.DeleteFunc(parts, func(p string) bool { return strings.Trim(p, "*") == "" }), strings.TrimSpace(entry)) {
			if part != "" {
				choices = append(choices, strings.ReplaceAll(regexp.QuoteMeta(part), `\*`, ".*"))
			}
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
