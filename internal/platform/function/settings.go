package function

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Settings reads environment variables, and collects what is wrong with them
// so that all of it is reported at once.
type Settings struct {
	getenv func(string) string
	errs   []error
}

// Settings returns a reader of e's variables. Check its Err after the last read.
func (e Env) Settings() *Settings { return &Settings{getenv: e.Getenv} }

// Err describes every variable that was missing or wrong, or is nil.
func (s *Settings) Err() error { return errors.Join(s.errs...) }

// Check notes err, if any, as the fault of the named variable.
func (s *Settings) Check(name string, err error) {
	if err == nil {
		return
	}
	if err = fmt.Errorf("%s: %w", name, err); !slices.ContainsFunc(s.errs, func(noted error) bool { return noted.Error() == err.Error() }) {
		s.errs = append(s.errs, err)
	}
}

// Text returns a variable, or fallback if it is blank.
func (s *Settings) Text(name, fallback string) string {
	return cmp.Or(strings.TrimSpace(s.getenv(name)), fallback)
}

// Required returns a variable that must be set.
func (s *Settings) Required(name string) string {
	value := s.Text(name, "")
	if value == "" {
		s.Check(name, errors.New("is not set"))
	}
	return value
}

// Count returns a whole number that is not negative.
func (s *Settings) Count(name string, fallback int) int {
	text := s.Text(name, strconv.Itoa(fallback))
	value, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		s.Check(name, fmt.Errorf("must be a whole number in digits alone, and is %q", text))
	}
	return int(value)
}

// CountUpTo is Count with a greatest value.
func (s *Settings) CountUpTo(name string, fallback, most int) int {
	value := s.Count(name, fallback)
	if value > most {
		s.Check(name, fmt.Errorf("must be at most %d", most))
	}
	return value
}

// Flag returns a truth value, which is false if the variable is blank.
func (s *Settings) Flag(name string) bool {
	value, err := strconv.ParseBool(s.Text(name, "false"))
	s.Check(name, err)
	return value
}
