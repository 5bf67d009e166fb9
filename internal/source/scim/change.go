package scim

import (
	"encoding/json"
	"slices"
	"strings"
)

const maxOperations = 1000

// Change is the body of a request that writes a user.
type Change struct {
	whole      bool // whether it describes the user afresh
	operations []operation
}

type verb string

const (
	add     verb = "add"
	replace verb = "replace"
	remove  verb = "remove"
)

// operation is one of a PATCH. Without a path, its value is an object of attributes.
type operation struct {
	Op    verb            `json:"op"`
	Path  string          `json:"path"`
	Value json.RawMessage `json:"value"`
}

// operationList may be one operation without brackets.
type operationList []operation

func (list *operationList) UnmarshalJSON(data []byte) error {
	if isObject(data) {
		data = slices.Concat([]byte("["), data, []byte("]"))
	}
	return json.Unmarshal(data, (*[]operation)(list))
}

// ParseUser reads the body of a POST or a PUT. Its schemas are not checked,
// since Entra can misspell them.
func ParseUser(body []byte) (Change, error) {
	object, err := checkBody(body)
	if err != nil {
		return Change{}, err
	}
	c := Change{whole: true, operations: []operation{{Op: replace, Value: object}}}
	if u, err := c.only(userName); err != nil || u.UserName() == "" {
		return Change{}, Invalid(InvalidValue, "userName is required, and must be a string")
	}
	return c, nil
}

// ParsePatch reads the body of a PATCH.
func ParsePatch(body []byte) (Change, error) {
	object, err := checkBody(body)
	if err != nil {
		return Change{}, err
	}
	var patch struct{ Operations operationList }
	if json.Unmarshal(object, &patch) != nil || len(patch.Operations) == 0 || len(patch.Operations) > maxOperations {
		return Change{}, Invalid(InvalidSyntax, "Operations must be a list of 1 to %d objects, each with op, path and value", maxOperations)
	}
	for i := range patch.Operations {
		o := &patch.Operations[i]
		if o.Path = strings.TrimSpace(o.Path); strings.EqualFold(o.Path, coreSchema) {
			o.Path = ""
		}
		switch o.Op = verb(strings.ToLower(string(o.Op))); {
		case o.Op != add && o.Op != replace && o.Op != remove:
			return Change{}, Invalid(InvalidSyntax, "op must be add, replace or remove, and is %.40q", o.Op)
		case o.Op == remove && o.Path == "":
			return Change{}, Invalid(NoTarget, "remove needs a path")
		case o.Path == "" && !isObject(o.Value):
			return Change{}, Invalid(InvalidValue, "without a path, the value must be an object of attributes")
		}
	}
	return Change{operations: patch.Operations}, nil
}

// Apply returns what c makes of u, which is zero for a creation. It applies all or
// nothing, but passes over attributes that it does not know, unless one seems to stand for active.
func (c Change) Apply(u User) (User, error) {
	switch said, err := c.only(active); {
	case err != nil:
		return User{}, err
	case said.values[active] == nil && u.Active(true) && c.misnamesActive():
		return User{}, Invalid(InvalidPath, "an unknown attribute seems to turn the user off, which only active=false does; correct or delete its mapping")
	}
	next := u.clone()
	if c.whole {
		clear(next.values)
	}
	for _, o := range c.operations {
		if err := next.apply(o); err != nil {
			return User{}, err
		}
	}
	// To leave active out neither ends nor restores anyone's access.
	if c.whole && next.values[active] == nil {
		if next.put(active, u.clone().values[active]...); u.values == nil {
			next.put(active, element{active: "true"})
		}
	}
	return next, next.check()
}

// Deactivates reports whether c should still turn a user off after it was refused.
// A client would repeat it unchanged, and the leaver keep their account.
func (c Change) Deactivates(refusal *Error) bool {
	u, err := c.only(active)
	return refusal.Type != "" && refusal.Type != Mutability && err == nil && !u.Active(true)
}

// only returns a user with what c says of one simple attribute of the core.
func (c Change) only(a *attribute) (User, error) {
	u := User{values: map[*attribute][]element{}}
	names := func(path string) bool {
		return strings.EqualFold(path, a.Name) || strings.EqualFold(withColon(path), coreSchema+":"+a.Name)
	}
	for _, o := range c.operations {
		given := []member{{o.Path, o.Value}}
		if o.Path == "" {
			given = members(o.Value)
		}
		given = slices.DeleteFunc(given, func(m member) bool { return !names(m.key) })
		if len(given) > 1 {
			return u, Invalid(InvalidSyntax, "%s is given twice", a.Name)
		}
		for _, m := range given {
			if err := u.apply(operation{o.Op, m.key, m.value}); err != nil {
				return u, err
			}
		}
	}
	return u, nil
}
