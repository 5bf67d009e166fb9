package hris

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
)

// An address from View URLs has the values that the report's prompts had on that day. A
// read with a day among them succeeds for ever, and never shows who has left since.

// prompt is one NAME=VALUE of a report's address, as it is written there.
type prompt string

func promptsOf(address string) (report string, prompts []prompt) {
	report, query, _ := strings.Cut(address, "?")
	for text := range strings.SplitSeq(query, "&") {
		prompts = append(prompts, prompt(text))
	}
	return report, prompts
}

func addressOf(report string, prompts []prompt) string {
	texts := make([]string, len(prompts))
	for i, p := range prompts {
		texts[i] = string(p)
	}
	return report + "?" + strings.Join(texts, "&")
}

func (p prompt) name() string {
	name, _, _ := strings.Cut(string(p), "=")
	return name
}

func (p prompt) value() string {
	_, value, _ := strings.Cut(string(p), "=")
	if plain, err := url.PathUnescape(value); err == nil {
		return plain
	}
	return value
}

// words is the name with single spaces, and one at each end.
func (p prompt) words() string {
	return " " + strings.Join(strings.FieldsFunc(strings.ToLower(p.name()), func(r rune) bool { return !unicode.IsLetter(r) }), " ") + " "
}

var (
	asOfWords  = regexp.MustCompile(` as ?of(date)? |^ (effective|entry) ?(date|moment|date ?time) $`)
	sinceWords = regexp.MustCompile(` (from|start|starting|begin|since|after) `)
	dayValue   = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?$`)
	anyDay     = regexp.MustCompile(`^(\d{4}[-/._]\d\d?[-/._]\d\d?|\d\d?[-/._]\d\d?[-/._]\d{4})(\D|$)`)
)

// isAsOf reports whether the prompt says of which day the whole report speaks. A yes or no
// can have such a name too, as in Active_as_of_Date=1.
func (p prompt) isAsOf() bool {
	return asOfWords.MatchString(p.words()) && !sinceWords.MatchString(p.words()) && anyDay.MatchString(p.value())
}

func (p prompt) isDay() bool { return dayValue.MatchString(p.value()) }

// workdayURL asks for JSON, and leaves the report's prompts byte for byte as they are.
func workdayURL(address string) (string, error) {
	report, prompts := promptsOf(address)
	prompts = slices.DeleteFunc(prompts, func(p prompt) bool { return p.name() == "" || strings.EqualFold(p.name(), "format") })
	if i := slices.IndexFunc(prompts, func(p prompt) bool { return p.isAsOf() && !p.isDay() }); i >= 0 {
		return "", fmt.Errorf("has a fixed day in %.80s, which would hide every later leaver; write it as YYYY-MM-DD, and it is moved to the day of each read", prompts[i].name())
	}
	return addressOf(report, append(prompts, "format=json")), nil
}

// workdayAsOf moves the day of which the report speaks to the present. The prompt is not left
// out, since the report may then fail, or take a day that was saved with it.
func workdayAsOf(address string, now, today time.Time) string {
	report, prompts := promptsOf(address)
	for i, p := range prompts {
		if !p.isAsOf() {
			continue
		}
		parts := dayValue.FindStringSubmatch(p.value())
		value := today.Format(time.DateOnly) + parts[3]
		if parts[2] != "" {
			value = now.UTC().Format("2006-01-02T15:04:05-07:00")
		}
		prompts[i] = prompt(p.name() + "=" + url.QueryEscape(value))
	}
	return addressOf(report, prompts)
}

// workdayCautions names the other prompts with a day, whose meaning only the report's author knows.
func workdayCautions(address string) (cautions []string) {
	_, prompts := promptsOf(address)
	for _, p := range prompts {
		if anyDay.MatchString(p.value()) && !p.isAsOf() && !sinceWords.MatchString(p.words()) {
			cautions = append(cautions, fmt.Sprintf("HRUrl has a fixed day in the prompt %.80s. If the report stops at that day, it shows nobody who leaves later", p.name()))
		}
	}
	return cautions
}
