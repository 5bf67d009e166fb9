package employee

import (
	"strings"
	"sync"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/internal/rule/packed"
)

// Holders knows who has each address among those who have not left. It
// leaves out notID, and is asked about an address in lower case.
type Holders func(address, notID string) []holder

type holder struct {
	id      string
	started bool
	start   time.Time
	name    names.Name
}

// maxHolders are enough to name another, however many share a mailbox.
const maxHolders = 3

// HoldersOf is [Reading.HoldersIn] for a slice.
func (c Reading) HoldersOf(records []Record) Holders { return c.HoldersIn(packed.Of(records)) }

// HoldersIn indexes all of a source's records when it is first asked. They must not change afterwards.
func (c Reading) HoldersIn(records Records) Holders {
	index := sync.OnceValue(func() *packed.Index {
		index := new(packed.Index)
		for i := range records.Len() {
			if r := c.current(records.At(i)); r.Email != "" && (r.Problem != "" || !c.standing(r, lifecycle.Record{}).left) {
				index.Add(strings.ToLower(r.Email), i)
			}
		}
		return index
	})
	return func(address, notID string) (holders []holder) {
		seen := 0
		for i := range index().Find(address) {
			r := c.current(records.At(i))
			if strings.ToLower(r.Email) != address {
				continue
			}
			if r.ID != notID {
				s := c.standing(r, lifecycle.Record{})
				holders = append(holders, holder{r.ID, !s.start.After(c.Now) && s.doubt == "", s.start, names.Name{First: r.FirstName, Last: r.LastName}})
			}
			if seen++; seen == maxHolders {
				break
			}
		}
		return holders
	}
}

// other returns someone else who has the address.
func (h Holders) other(id, address string, mustHaveStarted bool) (string, bool) {
	found, ok := h.find(id, []string{address}, func(other holder) bool { return other.started || !mustHaveStarted })
	return found.id, ok
}

func (h Holders) find(notID string, addresses []string, wanted func(holder) bool) (holder, bool) {
	for i := 0; h != nil && i < len(addresses); i++ {
		for _, other := range h(strings.ToLower(addresses[i]), notID) {
			if wanted(other) {
				return other, true
			}
		}
	}
	return holder{}, false
}
