package audit

import "strings"

// texts is a list of strings in one piece of memory. It is half the size of a []string
// of ids, and has no pointers for the collector to follow. The zero texts is empty.
type texts struct {
	all   strings.Builder
	spans []struct{ from, to uint32 }
}

func (t *texts) set(i int, text string) {
	if missing := i + 1 - len(t.spans); missing > 0 {
		t.spans = append(t.spans, make([]struct{ from, to uint32 }, missing)...)
	}
	from := t.all.Len()
	t.all.WriteString(text)
	t.spans[i].from, t.spans[i].to = uint32(from), uint32(t.all.Len()) //nolint:gosec // the function has less memory than that
}

// at is empty for a place that was never set.
func (t *texts) at(i int) string {
	if i >= len(t.spans) {
		return ""
	}
	return t.all.String()[t.spans[i].from:t.spans[i].to]
}
