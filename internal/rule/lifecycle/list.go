package lifecycle

import "slices"

// These work on [Rulings] and [Signs], by the type of an element. None changes its list.

func find[T any, L ~[]E, E any](list L) (found T, ok bool) {
	for _, e := range list {
		if found, ok = any(e).(T); ok {
			break
		}
	}
	return found, ok
}

func findAll[T any, L ~[]E, E any](list L) (all []T) {
	for _, e := range list {
		if found, ok := any(e).(T); ok {
			all = append(all, found)
		}
	}
	return all
}

func dropAll[T any, L ~[]E, E any](list L) L {
	if _, has := find[T](list); !has {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), func(e E) bool { _, is := any(e).(T); return is })
}

func add[L ~[]E, E any](list L, e E) L { return append(slices.Clip(list), e) }

func pointTo[T any](value T, ok bool) *T {
	if !ok {
		return nil
	}
	return new(value)
}
