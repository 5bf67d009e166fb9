package scim

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Only active=false turns a user off. A request that means as much in other words
// is no ground for a deletion, but a 200 would leave everyone believing it done.

var (
	// activeWord allows for one letter that is wrong, missing, extra or out of place.
	activeWord = regexp.MustCompile(`^(?:.?ctive|a.?tive|ac.?ive|act.?ve|acti.?e|activ.?|.active|a.ctive|ac.tive|act.ive|acti.ve|activ.e|active.|cative|atcive|acitve|actvie|actiev|activated|enabled?)$`)
	offWord    = regexp.MustCompile(`^(?:inactive|deactivated?|disabled?|suspended|blocked|(?:soft)?deleted|terminated)$`)
	stateWord  = regexp.MustCompile(`^(?:status|state)$`)
	subject    = regexp.MustCompile(`^(?:is)?(?:account|user)?`)

	saysActive = regexp.MustCompile(`(?i)"active"\s*(?:,\s*"value"\s*)?:\s*"?true`)
)

// bareWords returns the names in a text, in lower case and without a prefix as in isActive or account_enabled.
func bareWords(text string) []string {
	all := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && r != '_' })
	for i, word := range all {
		all[i] = subject.ReplaceAllString(strings.ReplaceAll(word, "_", ""), "")
	}
	return all
}

// MayDeactivate reports whether the body of a request that was refused, and need not
// be JSON, may have been meant to turn a user off.
func MayDeactivate(body []byte) bool {
	return !saysActive.Match(body) && slices.ContainsFunc(bareWords(string(body)), func(word string) bool {
		return activeWord.MatchString(word) || offWord.MatchString(word) || stateWord.MatchString(word)
	})
}

// misnamesActive reports whether an attribute that would be passed over seems to turn the user off.
func (c Change) misnamesActive() bool {
	return slices.ContainsFunc(c.operations, func(o operation) bool { return o.Op != remove && turnsOff(o.Path, o.Value, 3) })
}

// turnsOff looks at most depth objects deep.
func turnsOff(path string, value json.RawMessage, depth int) bool {
	if t, _ := parsePath(path); t.attribute != nil && t.attribute != active {
		return false // such as whether a role is enabled
	}
	if isObject(value) {
		return depth > 0 && slices.ContainsFunc(members(value), func(m member) bool {
			if path == "" {
				return turnsOff(m.key, m.value, depth-1)
			}
			return turnsOff(path+"."+m.key, m.value, depth-1)
		})
	}
	said := strings.ToLower(strings.Trim(string(value), "[]\" \t\r\n"))
	yes, no := slices.Contains([]string{"true", "yes", "1"}, said), slices.Contains([]string{"false", "no", "0"}, said) || offWord.MatchString(said)
	return slices.ContainsFunc(bareWords(path[strings.LastIndex(path, ":")+1:]), func(word string) bool {
		return (activeWord.MatchString(word) || stateWord.MatchString(word)) && no || offWord.MatchString(word) && yes
	})
}
