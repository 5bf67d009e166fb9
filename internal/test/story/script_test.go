package story_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
)

// paragraph is a line of a story, with the indented ones below it. Lines that begin with ">" are one too.
type paragraph struct {
	line  int
	text  string
	block []string
}

func (p paragraph) verb() string { return strings.Fields(p.text + " #")[0] }

func (p paragraph) String() string {
	return strings.Join(append([]string{p.text}, p.block...), "\n  ") + "\n"
}

func paragraphs(text string) (all []paragraph) {
	for i, line := range strings.Split(strings.TrimSuffix(text, "\n"), "\n") {
		switch last := len(all) - 1; {
		case last >= 0 && strings.HasPrefix(line, "  "):
			all[last].block = append(all[last].block, strings.TrimSpace(line))
		case last >= 0 && strings.HasPrefix(line, ">") && strings.HasPrefix(all[last].text, ">"):
			all[last].text += "\n" + line
		default:
			all = append(all, paragraph{line: i + 1, text: line})
		}
	}
	return all
}

// reader turns paragraphs into acts.
type reader struct {
	truth map[string]truth // told since the last act
}

// read returns a paragraph's act, which is nil for a comment or a truth.
func (r *reader) read(p paragraph) (*act, error) {
	words := strings.Fields(p.text)
	if strings.HasPrefix(p.verb(), "#") {
		return nil, nil
	}
	if words[0] == "truth" {
		return nil, r.readTruth(words[1:])
	}
	meanwhile, mistaken := words[0] == "meanwhile", words[0] == "mistaken"
	if meanwhile || mistaken {
		words = words[1:]
	}
	a := &act{title: strings.Join(words, " "), mistaken: mistaken, truth: r.truth}
	if r.truth = nil; len(words) == 0 || verbs[words[0]] == nil {
		return nil, errors.New("it is no act")
	}
	err := verbs[words[0]](a, words[1:], p.block)
	a.settles, a.title = a.settles && !meanwhile, strings.TrimSpace(p.text+" "+strings.Join(p.block, "; "))
	return a, err
}

// readTruth takes "ID works", "ID rehired", "ID left" or "ID leaves DATE".
func (r *reader) readTruth(words []string) (err error) {
	t := truth{told: true, leaves: slices.Contains(words, "left") || slices.Contains(words, "leaves"), rehired: slices.Contains(words, "rehired")}
	switch {
	case len(words) == 3 && words[1] == "leaves":
		t.from, err = time.Parse(time.DateOnly, words[2])
		t.from = t.from.AddDate(0, 0, 1)
	case len(words) != 2 || words[1] != "works" && words[1] != "left" && !t.rehired:
		return errors.New("a truth is ID works, ID rehired, ID left, or ID leaves DATE")
	}
	if r.truth == nil {
		r.truth = map[string]truth{}
	}
	r.truth[words[0]] = t
	return err
}

// epoch is when a story begins: Monday 1 March 2027, 09:00 UTC.
var epoch = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

// perform plays a story, and returns it with what did follow in the place of what must.
func perform(text string, split func(message) []message) (p play, told string, err error) {
	s := must(newStage(stack.Parameters{Scope: "true"}))
	s.split, p = split, newPlay(s, epoch)
	var r reader
	var asked []question
	for _, para := range paragraphs(text) {
		switch verb := para.verb(); {
		case strings.HasPrefix(verb, ">"):
			p = p.settled()
			para.text, asked = p.outcomes(asked), nil
		case questions[verb] != nil:
			var q question
			q, err = questions[verb](p, para)
			asked = append(asked, q)
		case verb == "settle":
			p = p.settled()
		case verb == "conclude":
			err = p.conclude()
		case verb == "same":
			s.same = strings.Fields(para.text)[1:]
		case verb == "set":
			p = p.settled()
			err = s.set(strings.TrimPrefix(para.text, "set "))
		default:
			var a *act
			if a, err = p.read(&r, para); a != nil && err == nil {
				p, err = p.then(a)
			}
		}
		if err != nil {
			return p, told, fmt.Errorf("line %d: %w", para.line, err)
		}
		told += para.String()
	}
	return p, told, nil
}

// read is r's, and also knows the acts that refer to other acts, or to the play's time.
func (p play) read(r *reader, para paragraph) (*act, error) {
	switch verb, rest, _ := strings.Cut(para.text, " "); verb {
	case "until":
		until, err := time.Parse("2006-01-02 15:04", rest)
		if err != nil || until.Before(p.now) {
			return nil, errors.New("it needs a time to come, such as 2027-03-02 09:00")
		}
		return r.read(paragraph{text: "wait " + until.Sub(p.now).String()})
	case "late":
		a, err := r.read(paragraph{text: rest, block: para.block})
		if a != nil {
			do := a.do
			a.do = func(s *stage, w *world, at time.Time) []message {
				w.late = slices.Concat(w.late, do(s, w, at))
				return nil
			}
		}
		return a, err
	case "deliver":
		return &act{title: verb, settles: true, do: func(_ *stage, w *world, _ time.Time) (messages []message) {
			messages, w.late = w.late, nil
			return messages
		}}, nil
	case "again":
		i := slices.IndexFunc(p.acts, func(a timed) bool { return strings.HasPrefix(a.title, rest) })
		if i < 0 {
			return nil, errors.New("no earlier act begins so")
		}
		first := p.acts[i]
		return &act{title: para.text, do: func(s *stage, w *world, _ time.Time) []message { return first.do(s, w, first.at) }}, nil
	}
	return r.read(para)
}

// set takes "Parameter value".
func (s *stage) set(text string) error {
	parameters := s.parameters
	key, value, _ := strings.Cut(text, " ")
	settings := parameters.Settings()
	i := slices.IndexFunc(settings, func(s stack.Setting) bool { return s.Key == key })
	if i < 0 {
		return fmt.Errorf("there is no parameter %q", key)
	}
	*settings[i].Value = value
	return s.deploy(parameters)
}
