package employee

import (
	"github.com/helixprov/helixprov/internal/rule/packed"
)

// Records are all the people of a read. A large one has them packed.
type Records = packed.View[Record]

// Decisions are all that follows from a read.
type Decisions = packed.Table[Decision]

// Directory finds records by their ids.
type Directory struct {
	records Records
	index   *packed.Index
}

// NewDirectory indexes records, which must not change afterwards.
func NewDirectory(records Records) Directory {
	d := Directory{records, new(packed.Index)}
	for i := range records.Len() {
		d.index.Add(records.At(i).ID, i)
	}
	return d
}

// Find returns the first record that has the id, and its position.
func (d Directory) Find(id string) (r Record, position int, found bool) {
	for i := range d.index.Find(id) {
		if r := d.records.At(i); r.ID == id {
			return r, i, true
		}
	}
	return Record{}, 0, false
}

// Has reports whether a record has the id.
func (d Directory) Has(id string) bool {
	_, _, found := d.Find(id)
	return found
}
