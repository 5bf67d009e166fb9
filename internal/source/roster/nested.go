package roster

import (
	"slices"
	"strings"
)

// path returns the keys in a header such as data.Start_Date, from the outermost.
func path(header string) []string {
	keys := strings.FieldsFunc(header, func(r rune) bool { return r == '.' || r == '/' })
	for i, key := range keys {
		keys[i] = headerKey(key)
	}
	if n := len(keys); n > 1 && keys[n-1] == "value" {
		return keys[:n-1]
	}
	return keys
}

// innerKey is the last key of a column's path.
func (c column) innerKey() string {
	if keys := path(c.header); len(keys) > 0 {
		return keys[len(keys)-1]
	}
	return c.key
}

// groupsOwnFields reports whether what is under a key is about the row's own person, as that under "manager" is not.
func groupsOwnFields(key string) bool {
	return words().envelope.MatchString(key) || words().section.MatchString(key)
}

// unwrapped returns a header's key without the keys around it that only group a person's fields.
func unwrapped(header string) string {
	keys, inSection := path(header), false
	for len(keys) > 1 && groupsOwnFields(keys[0]) && meaningOf(strings.Join(keys, "")).isUnknown() {
		keys, inSection = keys[1:], inSection || !words().envelope.MatchString(keys[0])
	}
	key := strings.Join(keys, "")
	// An employment has an id and a name of its own, and an address among personal details is private.
	if m := meaningOf(key); inSection && (key == "id" || key == "name" || m.field == fieldEmail && m.sense == vague) {
		return headerKey(header)
	}
	return key
}

// unwrapColumns gives nested columns the fields that no other header stands for.
func (l *layout) unwrapColumns() {
	outer := slices.Clone(l.columns)
	for i, c := range outer {
		if !c.isUnknown() || !strings.ContainsAny(c.header, "./") {
			continue
		}
		m := meaningOf(unwrapped(c.header))
		if m.field != "" && !slices.ContainsFunc(outer, func(o column) bool { return o.field == m.field && !o.isUnknown() }) {
			m.named = false
			l.columns[i].meaning = m
		}
	}
}

// maxJoined is as many values as show that groups differ.
const maxJoined = 5

// addGroups adds groups, such as a person's employments, as one. Where they differ their
// values are joined, a missing one too, so that the end of an old employment never stands alone.
func (e *entry) addGroups(groups []entry) {
	var keys []string
	values, filled := map[string][]string{}, map[string]int{}
	for _, group := range groups {
		for i, key := range group.keys {
			if _, seen := filled[key]; !seen {
				keys = append(keys, key)
			}
			value := group.values[i]
			if filled[key] += count(value != ""); value != "" && len(values[key]) < maxJoined && !slices.Contains(values[key], value) {
				values[key] = append(values[key], value)
			}
		}
	}
	for _, key := range keys {
		if filled[key] > 0 && filled[key] < len(groups) {
			values[key] = append(values[key], "none")
		}
		e.keys, e.values = append(e.keys, key), append(e.values, strings.Join(values[key], "; "))
	}
}
