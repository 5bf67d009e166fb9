package report

import "time"

// Movement is a series of the chart.
type Movement int

// The series.
const (
	Joiner Movement = iota
	Mover
	Leaver
)

const (
	chartColumns = 14
	day          = 24 * time.Hour
)

// Chart counts joiners, changes and leavers over time.
type Chart struct {
	zone    *time.Location
	from    time.Time // a date
	days    int       // in one column
	columns [chartColumns][3]int
}

// NewChart returns a chart that ends on the day of now, in its zone. It has a column a
// day for two weeks, or wider ones to reach back to since.
func NewChart(since, now time.Time) *Chart {
	c := &Chart{zone: now.Location(), days: 1}
	end := c.date(now).Add(day)
	if !since.IsZero() {
		c.days += max(int((end.Sub(c.date(since))-1)/(chartColumns*day)), 0)
	}
	c.from = end.AddDate(0, 0, -chartColumns*c.days)
	return c
}

// date is the day of an instant in the chart's zone, as a midnight in UTC, where all days are equally long.
func (c *Chart) date(at time.Time) time.Time {
	y, m, d := at.In(c.zone).Date()
	return time.Date(y, m, d, 0, 0, 0, 0, time.UTC)
}

// From is when the chart begins.
func (c *Chart) From() time.Time {
	return time.Date(c.from.Year(), c.from.Month(), c.from.Day(), 0, 0, 0, 0, c.zone)
}

// Days is how many days a column covers.
func (c *Chart) Days() int { return c.days }

// Add counts one movement, if it is not before the chart begins.
func (c *Chart) Add(m Movement, at time.Time) {
	if at = c.date(at); !at.Before(c.from) {
		c.columns[min(int(at.Sub(c.from)/day)/c.days, chartColumns-1)][m]++
	}
}

// Column is one period of the chart.
type Column struct {
	Label string
	Bars  [3]Bar
}

// Bar is one series in one period.
type Bar struct {
	Series  string
	Count   int
	Percent int // of the tallest bar
}

// Columns returns what to draw, or nothing if nothing was counted.
func (c *Chart) Columns() []Column {
	tallest := 0
	for _, counts := range c.columns {
		tallest = max(tallest, counts[Joiner], counts[Mover], counts[Leaver])
	}
	if tallest == 0 {
		return nil
	}
	columns := make([]Column, chartColumns)
	for i, counts := range c.columns {
		columns[i].Label = c.from.AddDate(0, 0, i*c.days).Format("2 Jan")
		for m, series := range []string{"joiners", "changes", "leavers"} {
			// Rounding up keeps one among thousands visible.
			columns[i].Bars[m] = Bar{series, counts[m], (100*counts[m] + tallest - 1) / tallest}
		}
	}
	return columns
}
