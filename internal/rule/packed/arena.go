package packed

import "strings"

// Store keeps bytes, in memory or elsewhere.
type Store interface {
	Put(data []byte) (Place, error)
	Get(Place) (string, error)
}

// Place is where a [Store] has some bytes.
type Place struct {
	Offset int64
	Size   int
}

// Arena is a [Store] in memory, which never fails. It has few pointers, and so
// costs the collector nearly nothing. The zero Arena is empty.
type Arena struct {
	chunks []*strings.Builder
}

// Chunks double in size, so that a small arena is small.
const firstChunk, doublings = 1 << 10, 10

// Add keeps a copy of data.
func (a *Arena) Add(data []byte) Place {
	n := len(a.chunks)
	if n == 0 || a.chunks[n-1].Cap()-a.chunks[n-1].Len() < len(data) {
		chunk := new(strings.Builder)
		chunk.Grow(max(firstChunk<<min(n, doublings), len(data)))
		a.chunks, n = append(a.chunks, chunk), n+1
	}
	chunk := a.chunks[n-1]
	place := Place{int64(n-1)<<32 | int64(chunk.Len()), len(data)}
	chunk.Write(data)
	return place
}

// Text returns what was added, without copying it.
func (a *Arena) Text(p Place) string {
	return a.chunks[p.Offset>>32].String()[p.Offset&(1<<32-1):][:p.Size]
}

// Put implements [Store].
func (a *Arena) Put(data []byte) (Place, error) { return a.Add(data), nil }

// Get implements [Store].
func (a *Arena) Get(p Place) (string, error) { return a.Text(p), nil }
