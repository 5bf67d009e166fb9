package scim

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
)

// apply carries out one operation, in place.
func (u User) apply(o operation) error {
	if o.Path == "" {
		return u.assign(o.Op, "", o.Value)
	}
	if strings.EqualFold(o.Path, enterpriseSchema) {
		return u.applyToExtension(o)
	}
	t, err := parsePath(o.Path)
	switch {
	case o.Op != remove && o.Value == nil:
		return Invalid(InvalidValue, "the operation on %.200q has no value", nameIn(o.Path))
	case errors.Is(err, errUnknown):
		return nil
	case err != nil:
		return err
	case t.attribute.Mutability == readOnly:
		return Invalid(Mutability, "%s cannot be changed", t.attribute.Name)
	case o.Op == remove && t.attribute.Required:
		return Invalid(Mutability, "%s is required", t.attribute.Name)
	case o.Op == remove:
		return u.remove(t, o.Value)
	}
	return u.write(o.Op, t, o.Value)
}

func (u User) applyToExtension(o operation) error {
	if o.Op == remove || isNull(o.Value) {
		maps.DeleteFunc(u.values, func(a *attribute, _ []element) bool { return slices.Contains(enterprise, a) })
		return nil
	}
	if !isObject(o.Value) {
		return Invalid(InvalidValue, "the enterprise extension must be an object")
	}
	return u.assign(o.Op, enterpriseSchema+":", o.Value)
}

// assign writes the members of an object, whose keys may be paths. Clients echo
// what the server owns, and add what it does not know; both are passed over.
func (u User) assign(op verb, prefix string, object json.RawMessage) error {
	for _, m := range members(object) {
		var err error
		if prefix == "" && strings.EqualFold(m.key, enterpriseSchema) {
			err = u.applyToExtension(operation{Op: op, Value: m.value})
		} else if t, unusable := parsePath(prefix + m.key); unusable == nil && t.attribute.Mutability != readOnly {
			err = u.write(op, t, m.value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// write adds or replaces a value. The two differ only for a list.
func (u User) write(op verb, t target, value json.RawMessage) error {
	a, have := t.attribute, u.values[t.attribute]
	switch {
	case a.Mutability == writeOnly:
		return nil
	case isNull(value) && op == add && a.Multi && t.part == nil:
		return nil
	case isNull(value):
		return u.remove(t, nil)
	case t.part != nil || t.where != nil || a == name && isObject(value):
		return u.writeInto(op, t, value)
	}
	given, err := elementsOf(a, value)
	if op == replace || !a.Multi {
		have = nil
	}
	for _, e := range given {
		// A client that repeats a request must not get the element twice.
		i := slices.IndexFunc(have, func(other element) bool { return other.repeats(a, e) })
		if i < 0 {
			i, have = len(have), append(have, e)
		}
		maps.Copy(have[i], e)
		keepOnePrimary(a, have, i)
	}
	return errors.Join(err, u.putWithin(a, have))
}

// writeInto changes the elements that a target selects. Entra addresses a work
// address by its type before there is one, so it makes what the target describes.
func (u User) writeInto(op verb, t target, value json.RawMessage) error {
	a, have := t.attribute, u.values[t.attribute]
	var chosen []int
	for i, e := range have {
		if t.selects(e) {
			chosen = append(chosen, i)
		}
	}
	if len(chosen) == 0 {
		fresh := element{}
		if t.where != nil && (op == replace && t.part == nil || !t.where.describe(fresh) || op == replace && fresh[a.main()] != "") {
			return Invalid(NoTarget, "no value of %s matches the path", a.Name)
		}
		chosen, have = []int{len(have)}, append(have, fresh)
	}
	into := a
	if t.part != nil {
		into = t.part
	}
	given, err := elementsOf(into, value)
	if err != nil || len(given) == 0 {
		return err
	}
	for _, i := range chosen {
		switch {
		case t.part != nil:
			delete(have[i], t.part)
		case a.Multi && op == replace:
			clear(have[i])
			t.where.describe(have[i])
		case isObject(value):
			_ = have[i].merge(a, value) // for its nulls; elementsOf has checked it
		}
		maps.Copy(have[i], given[0])
		keepOnePrimary(a, have, i)
	}
	return u.putWithin(a, have)
}

func (u User) putWithin(a *attribute, elements []element) error {
	if u.put(a, elements...); len(elements) > maxElements {
		return Invalid(InvalidValue, "%s takes at most %d values", a.Name, maxElements)
	}
	return nil
}

// repeats reports whether two elements of a list are one.
func (e element) repeats(a *attribute, other element) bool {
	value, sort := a.main(), a.part("type")
	if value == nil || e[value] == "" {
		return maps.Equal(e, other)
	}
	return strings.EqualFold(e[sort], other[sort]) && (e[value] == other[value] || !value.CaseExact && strings.EqualFold(e[value], other[value]))
}

// keepOnePrimary lets the element at i, if it is primary, take that from the others.
func keepOnePrimary(a *attribute, elements []element, i int) {
	primary := a.part("primary")
	for j, e := range elements {
		if j != i && elements[i][primary] == "true" && e[primary] == "true" {
			e[primary] = "false"
		}
	}
}

// remove takes away what a target selects. Entra can name a list's elements in the value instead.
func (u User) remove(t target, value json.RawMessage) error {
	a, selects := t.attribute, t.selects
	if a.Multi && t.where == nil && t.part == nil && !isNull(value) {
		given, err := elementsOf(a, value)
		if err != nil {
			return err
		}
		selects = func(e element) bool { return slices.ContainsFunc(given, e.includes) }
	}
	for _, e := range u.values[a] {
		if selects(e) {
			maps.DeleteFunc(e, func(part *attribute, _ string) bool { return t.part == nil || part == t.part })
		}
	}
	u.put(a, u.values[a]...)
	return nil
}

// includes reports whether e has all of other's parts, of which there must be one.
func (e element) includes(other element) bool {
	for part, value := range other {
		if !strings.EqualFold(e[part], value) {
			return false
		}
	}
	return len(other) > 0
}
