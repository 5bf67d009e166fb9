package event

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

func isNull(value json.RawMessage) bool { return value == nil || string(value) == "null" }

func decodeString(field string, value json.RawMessage) (string, error) {
	if isNull(value) {
		return "", nil
	}
	text, isString := unquote(value)
	if !isString {
		return "", &Error{field, "must be a string"}
	}
	text = strings.TrimSpace(text)
	if strings.ContainsFunc(text, unicode.IsControl) {
		return "", &Error{field, "contains a control character, such as a line break"}
	}
	return text, nil
}

func decodeText(field string, value json.RawMessage) (string, error) {
	text, err := decodeString(field, value)
	if utf8.RuneCountInString(text) > MaxText {
		return "", &Error{field, fmt.Sprintf("is longer than %d characters", MaxText)}
	}
	return text, err
}

// decodeID takes an integer by its digits, so that no length rounds it.
func decodeID(field string, value json.RawMessage) (string, error) {
	if isNull(value) || value[0] == '"' {
		return decodeString(field, value)
	}
	if digits := strings.TrimPrefix(string(value), "-"); strings.Trim(digits, "0123456789") != "" {
		return "", &Error{field, "must be a string, or an integer written in digits alone"}
	}
	return string(value), nil
}

func decodeInstant(field string, value json.RawMessage) (time.Time, error) {
	text, err := decodeText(field, value)
	if text == "" {
		return time.Time{}, err
	}
	at, err := parseInstant(text)
	if err != nil || at.Before(earliest) {
		return time.Time{}, &Error{field, fmt.Sprintf("%.80q is not an instant with an offset, such as 2026-03-02T09:15:00Z", text)}
	}
	return at, nil
}

func decodeMetadata(value json.RawMessage) (json.RawMessage, error) {
	switch {
	case isNull(value):
		return nil, nil
	case value[0] != '{':
		return nil, &Error{"metadata", "must be an object"}
	}
	return slices.Clone(value), nil // or it would change with the caller's bytes
}

func decodePerson(value json.RawMessage) (Person, error) {
	members, err := parseObject(value, "person")
	if err != nil {
		return Person{}, err
	}
	var p Person
	if p.ID, err = decodeID("person.id", members.get("id")); err != nil {
		return Person{}, err
	}
	for _, f := range []struct {
		key  string
		into *string
	}{
		{"email", &p.Email}, {"first_name", &p.FirstName}, {"last_name", &p.LastName},
		{"full_name", &p.FullName}, {"principal_id", &p.PrincipalID}, {"auth_type", &p.AuthType},
	} {
		if *f.into, err = decodeText("person."+f.key, members.get(f.key)); err != nil {
			return Person{}, err
		}
	}
	// Senders had these keys, with values of any kind, before they meant anything.
	p.Manager, _ = decodeText("", members.get("manager"))
	p.Department, _ = decodeText("", members.get("department"))
	p.Title, _ = decodeText("", members.get("title"))
	if p.Email != "" && !isAddress(p.Email) {
		return Person{}, &Error{"person.email", fmt.Sprintf("%.80q is not one address, such as ines.faber@corp.example", p.Email)}
	}
	return p, nil
}

// isAddress is loose on purpose. It keeps out placeholders such as "n/a",
// which would match each other, and leaves the rest to Helix.
func isAddress(text string) bool {
	local, domain, _ := strings.Cut(text, "@")
	return local != "" && domain != "" && !strings.ContainsAny(domain, "@<>,;") &&
		!strings.ContainsAny(local, "<>,;") && !strings.ContainsFunc(text, unicode.IsSpace)
}

func decodeFilters(value json.RawMessage) ([]Filter, error) {
	var items []json.RawMessage
	if json.Unmarshal(value, &items) != nil {
		return nil, &Error{"filters", "must be an array"}
	}
	var filters []Filter
	for i, item := range items {
		field := fmt.Sprintf("filters[%d]", i)
		members, err := parseObject(item, field)
		if err != nil {
			return nil, err
		}
		var f Filter
		if f.Field, err = decodeText(field+".field", members.get("field")); err != nil {
			return nil, err
		}
		var values []json.RawMessage
		if json.Unmarshal(members.get("values"), &values) != nil || len(values) == 0 || f.Field == "" || len(members) != 2 {
			return nil, &Error{field, `must look like {"field": "type", "values": ["PERSON"]}`}
		}
		for _, v := range values {
			text, err := decodeText(field+".values", v)
			if err != nil {
				return nil, err
			}
			if text == "" {
				return nil, &Error{field + ".values", "has a blank value"}
			}
			f.Values = append(f.Values, text)
		}
		filters = append(filters, f)
	}
	return filters, nil
}
