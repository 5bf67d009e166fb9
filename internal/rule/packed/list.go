// Package packed holds a million values in little memory.
//
// A [List] keeps each value as a few bytes in a [Store], and builds it anew for
// whoever asks. So a value that is changed must be put back with Set. Code that
// takes a [View] or a [Table] works on a plain [Slice] too. An [Index] finds
// positions by a key.
package packed

import (
	"cmp"
	"iter"
	"slices"
)

// View is values that can be read by position.
type View[T any] interface {
	Len() int
	At(i int) T
}

// Table is a [View] that can be changed.
type Table[T any] interface {
	View[T]
	Set(i int, value T)
	Append(value T)

	// Delete takes out the values at the unwanted positions, which it asks about in order.
	Delete(unwanted func(i int) bool)

	// Err is the first failure of the store. After one, no value is to be trusted.
	Err() error
}

// Values yields all of a view.
func Values[T any](v View[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := range v.Len() {
			if !yield(v.At(i)) {
				return
			}
		}
	}
}

// Any reports whether some value fits.
func Any[T any](v View[T], fits func(T) bool) bool {
	for value := range Values(v) {
		if fits(value) {
			return true
		}
	}
	return false
}

// Slice is a [Table] of values as they are.
type Slice[T any] struct{ Items []T }

// Of returns items as a table, without copying them.
func Of[T any](items []T) *Slice[T] { return &Slice[T]{items} }

// Len implements [View].
func (s *Slice[T]) Len() int { return len(s.Items) }

// At implements [View].
func (s *Slice[T]) At(i int) T { return s.Items[i] }

// Set implements [Table].
func (s *Slice[T]) Set(i int, value T) { s.Items[i] = value }

// Append implements [Table].
func (s *Slice[T]) Append(value T) { s.Items = append(s.Items, value) }

// Delete implements [Table].
func (s *Slice[T]) Delete(unwanted func(int) bool) { s.Items = without(s.Items, unwanted) }

// Err implements [Table].
func (s *Slice[T]) Err() error { return nil }

func without[T any](items []T, unwanted func(int) bool) []T {
	i := -1
	return slices.DeleteFunc(items, func(T) bool { i++; return unwanted(i) })
}

// List is a [Table] of packed values. It is not safe for concurrent use.
type List[T any] struct {
	store  Store
	places []Place
	codec  codec
	err    error
}

// NewList returns an empty list. It panics if T has a map, an interface, a function or a float in it.
func NewList[T any](store Store) *List[T] { return &List[T]{store: store, codec: newCodec[T]()} }

// Len implements [View].
func (l *List[T]) Len() int { return len(l.places) }

// At implements [View].
func (l *List[T]) At(i int) (value T) {
	if l.places[i].Size == 0 {
		return value
	}
	data, err := l.store.Get(l.places[i])
	if l.err = cmp.Or(l.err, err); l.err != nil {
		return value
	}
	return decode[T](&l.codec, data)
}

// Set implements [Table]. The store keeps the bytes of the value before.
func (l *List[T]) Set(i int, value T) {
	l.places[i] = Place{}
	if data := encode(&l.codec, &value); len(data) > 0 {
		place, err := l.store.Put(data)
		l.places[i], l.err = place, cmp.Or(l.err, err)
	}
}

// Append implements [Table].
func (l *List[T]) Append(value T) {
	l.places = append(l.places, Place{})
	l.Set(len(l.places)-1, value)
}

// Delete implements [Table].
func (l *List[T]) Delete(unwanted func(int) bool) { l.places = without(l.places, unwanted) }

// Err implements [Table].
func (l *List[T]) Err() error { return l.err }
