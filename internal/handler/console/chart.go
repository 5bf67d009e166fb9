package console

import (
	"time"

	"github.com/helixprov/helixprov/internal/platform/export"
)

// chart is bars of the accounts that were made, changed and deleted. It is drawn in SVG,
// whose attributes can give a size where the content policy allows no style.
type chart []column

type column struct {
	Week string
	Bars [3]bar
}

type bar struct {
	Series       string
	Count        int
	X, Y, Height int // in hundredths
}

// chartOf returns nothing if nothing has happened.
func chartOf(weeks []export.Week) (c chart) {
	tallest := 0
	for _, w := range weeks {
		tallest = max(tallest, w.Made, w.Changed, w.Deleted)
	}
	if tallest == 0 {
		return nil
	}
	for _, w := range weeks {
		monday, _ := time.Parse(time.DateOnly, w.From) // the audit wrote it
		col := column{monday.Format("2 Jan"), [3]bar{{Series: "made", Count: w.Made}, {Series: "changed", Count: w.Changed}, {Series: "deleted", Count: w.Deleted}}}
		for i := range col.Bars {
			b := &col.Bars[i]
			b.Height = (100*b.Count + tallest - 1) / tallest // rounding up keeps one among thousands visible
			b.X, b.Y = 14+25*i, 100-b.Height
		}
		c = append(c, col)
	}
	return c
}
