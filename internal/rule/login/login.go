// Package login makes Helix logins from a pattern such as "{f}{last}".
package login

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/gosimple/unidecode"
)

// Person is what a pattern can draw on.
type Person struct {
	ID, Email, FirstName, LastName string
}

// Pattern is a checked LoginPattern.
type Pattern struct{ text string }

var (
	placeholder = regexp.MustCompile(`\{(email|first|last|f|id)\}`)
	literal     = regexp.MustCompile(`^[A-Za-z0-9._@+-]*$`)
)

// Parse checks a pattern.
func Parse(text string) (Pattern, error) {
	rest := placeholder.ReplaceAllString(text, "")
	if rest == text || !literal.MatchString(rest) {
		return Pattern{}, fmt.Errorf("the login pattern %q must have one or more of {email}, {first}, {last}, {f} and {id}, and beside them only letters, digits and ._@+-", text)
	}
	return Pattern{text}, nil
}

// Numbered reports whether a taken login gives way to a numbered one. An
// address with a number added would be somebody else's address.
func (p Pattern) Numbered() bool { return !strings.Contains(p.text, "{email}") }

// For returns who's login, in lower-case ASCII.
func (p Pattern) For(who Person) (string, error) {
	var err error
	login := placeholder.ReplaceAllStringFunc(p.text, func(name string) string {
		var part string
		switch name {
		case "{email}":
			local, domain, _ := strings.Cut(who.Email, "@")
			if local, domain = reduce(local, ".-_+'&=#%"), reduce(domain, ".-_"); local != "" && domain != "" {
				part = local + "@" + domain
			}
		case "{first}":
			part = namePart(who.FirstName)
		case "{f}":
			part = fmt.Sprintf("%.1s", namePart(who.FirstName))
		case "{last}":
			part = namePart(who.LastName)
		case "{id}":
			part = reduce(who.ID, ".-_")
		}
		if part == "" {
			err = fmt.Errorf("%s in the login pattern %q has no letter or digit that can be written in ASCII", name, p.text)
		}
		return part
	})
	if err != nil {
		return "", err
	}
	return strings.ToLower(login), nil
}

// Number returns the nth choice of login: ifaber, ifaber2, ifaber3.
func Number(login string, n int) string {
	if n < 2 {
		return login
	}
	if local, domain, ok := strings.Cut(login, "@"); ok {
		return local + strconv.Itoa(n) + "@" + domain
	}
	return login + strconv.Itoa(n)
}

func namePart(name string) string { return strings.Trim(reduce(name, "-"), "-") }

// reduce transliterates text, and keeps its letters, its digits and any of marks.
func reduce(text, marks string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' || strings.ContainsRune(marks, r) {
			return r
		}
		return -1
	}, strings.ToLower(unidecode.Unidecode(text)))
}
