package roster

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// managerColumn may name a row's manager. It is no field's, so it keeps its name for the scope, and refuses no file.
type managerColumn struct {
	column
	hasIDs bool // whether a value that is no address is an id, and not a name or a flag
}

// takeManagers takes the best column of addresses and the best of ids. An address goes first, since
// an id may be of another kind than the file's own, as Workday's WID is.
func (l *layout) takeManagers() {
	found := l.chosen[fieldManager]
	for _, header := range words().managers {
		if l.chosen[fieldManager] == nil {
			found = append(found, l.free(func(c column) bool { return header.MatchString(c.key) && !l.isTaken(c) })...)
		}
	}
	if i := slices.IndexFunc(found, func(c column) bool { return slices.ContainsFunc(l.sample(c), isMailbox) }); i >= 0 {
		l.managers = append(l.managers, managerColumn{found[i], false})
	}
	if i := slices.IndexFunc(found, l.holdsIDs); i >= 0 {
		l.managers = append(l.managers, managerColumn{found[i], true})
	}
	if i := slices.IndexFunc(found, func(c column) bool { return len(l.sample(c)) > 0 }); i >= 0 && l.managers == nil {
		l.note("%q has neither addresses nor ids, so it gives nobody a manager", found[i].header)
	}
}

func isMailbox(cell string) bool { return isAddress(strings.TrimPrefix(cell, "mailto:")) }

func isToken(cell string) bool {
	return !strings.ContainsAny(cell, ",;@") && !strings.ContainsFunc(cell, unicode.IsSpace) && !rounded(cell)
}

// holdsIDs believes a header that says so. Under any other, a value of one word may be a name, or say who is a manager.
func (l *layout) holdsIDs(c column) bool {
	values := slices.DeleteFunc(l.sample(c), isMailbox)
	switch {
	case !mostly(values, isToken):
		return false
	case words().managerID.MatchString(c.key):
		return true
	case !c.chosen && !slices.ContainsFunc(values, func(value string) bool { _, flag := truth[strings.ToLower(value)]; return !flag }):
		return false
	case mostly(values, func(value string) bool { return strings.ContainsFunc(value, unicode.IsDigit) }):
		return true
	}
	isID := make(map[string]bool, len(values))
	for _, value := range values {
		isID[value] = false
	}
	for _, r := range l.rows.all() {
		if _, wanted := isID[l.cell(fieldID, r.cells)]; wanted {
			isID[l.cell(fieldID, r.cells)] = true
		}
	}
	return mostly(values, func(value string) bool { return isID[value] })
}

func (c managerColumn) manager(cells []string) string {
	switch cell := filled(c.in(cells)); {
	case isMailbox(cell):
		return strings.TrimPrefix(cell, "mailto:")
	case c.hasIDs && isToken(cell) && !strings.EqualFold(cell, "NO_MANAGER") && strings.Trim(plainID(cell), "0") != "":
		return plainID(cell)
	}
	return ""
}

// filled returns a cell, unless it says nothing.
func filled(cell string) string {
	if placeholder(cell) || failedFormula(cell) {
		return ""
	}
	return cell
}

// salutations are what a column headed Title can have in the place of jobs.
var salutations = []string{"mr", "mrs", "ms", "miss", "mx", "dr", "prof", "herr", "frau"}

func (l *layout) position(cells []string) lifecycle.Position {
	p := lifecycle.Position{Department: filled(l.cell("department", cells)), Title: filled(l.cell("title", cells))}
	if slices.ContainsFunc(salutations, func(s string) bool { return strings.EqualFold(s, strings.TrimSuffix(p.Title, ".")) }) {
		p.Title = ""
	}
	for _, c := range l.managers {
		p.Manager = cmp.Or(p.Manager, c.manager(cells))
	}
	return p.Usable()
}

// showManagers adds to what is shown of the columns which of them give the manager.
func (l *layout) showManagers() {
	for _, c := range l.managers {
		if shown := &l.shown[c.index]; !slices.Contains(strings.Split(shown.Field, ", "), fieldManager) {
			shown.Field = strings.TrimSuffix(fieldManager+", "+shown.Field, ", ")
		}
	}
}
