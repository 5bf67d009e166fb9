package sample

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix"
)

// person is a row of the roster.
type person struct {
	id, first, last, email, department, title, manager, start, end, status string
}

type company struct {
	now   func() time.Time
	dice  *rand.Rand
	staff []*person
	named int // how many names have been given
}

const (
	headOffice   = "Head Office"
	visitorsTeam = "Engineering" // which the visitor without a role manages
	closing      = "Print Shop"
)

var (
	firstNames = strings.Fields("Amara Ben Chiara Dmitri Elif Femi Greta Hugo Ines Jonas Keiko Lars Maya Nikhil Olga Pablo Quinn Rania Sven Tara Umar Vera Wei Ximena Yusuf Zoë Anders Bianca Cyrus")
	lastNames  = strings.Fields("Faber Okoro Müller Diallo Tanaka Reyes Kowalski Berg Rossi Nguyen Petrov Silva Yilmaz Dubois Larsen Mehta Costa Weber Ivanova Chen Moreau Adeyemi Horvat Jensen Kaplan Ortega Sato Varga Walsh Zhou Bauer")

	departments = []struct{ name, title string }{
		{"Support", "Support Agent"}, {"Engineering", "Engineer"}, {"Sales", "Account Manager"}, {"Finance", "Accountant"}, {"Logistics", "Dispatcher"},
	}
)

func newCompany(now func() time.Time) *company {
	c := &company{now: now, dice: rand.New(rand.NewPCG(1, 2))} //nolint:gosec // every run is to have the same people
	for _, v := range sandbox.Visitors() {
		first, last, _ := strings.Cut(v.Name, " ")
		if len(v.Roles) == 0 {
			c.add(first, last, visitorsTeam, "Head of "+visitorsTeam, -1900)
		} else {
			c.add(first, last, headOffice, "Specialist", -900)
		}
	}
	for _, d := range departments {
		if d.name == visitorsTeam {
			c.hire(d.name, "Architect", -2000)
		} else {
			c.hire(d.name, "Head of "+d.name, -2000)
		}
	}
	for i := range 100 {
		d := departments[i%len(departments)]
		c.hire(d.name, d.title, -60-c.dice.IntN(2000))
	}
	for range 16 {
		c.hire(closing, "Printer", -1500)
	}
	return c
}

func (c *company) date(days int) string { return c.now().AddDate(0, 0, days).Format(time.DateOnly) }

func address(first, last string) string {
	return strings.NewReplacer("ü", "ue", "ë", "e").Replace(strings.ToLower(first + "." + last + "@corp.example"))
}

// hire gives no name twice, since the two lists' lengths have no common factor.
func (c *company) hire(department, title string, inDays int) {
	c.named++
	c.add(firstNames[c.named%len(firstNames)], lastNames[c.named%len(lastNames)], department, title, inDays)
}

func (c *company) add(first, last, department, title string, inDays int) *person {
	p := &person{
		id: fmt.Sprint("E", 1001+len(c.staff)), first: first, last: last, email: address(first, last),
		department: department, title: title, manager: cmp.Or(c.headOf(department), c.headOf(headOffice)), start: c.date(inDays), status: "Active",
	}
	c.staff = append(c.staff, p)
	return p
}

func (c *company) headOf(department string) string {
	if i := slices.IndexFunc(c.staff, func(p *person) bool { return p.department == department }); i >= 0 {
		return c.staff[i].email
	}
	return ""
}

// someone has been there from the start, stays, and has no part in the other stories.
func (c *company) someone() *person {
	for {
		if p := c.staff[10+c.dice.IntN(95)]; p.end == "" {
			return p
		}
	}
}

// oldAccounts are in the tenant before helixprov is.
func (c *company) oldAccounts() []helix.User {
	users := []helix.User{
		{PrincipalID: "reception", Email: "reception@corp.example", FirstName: "Front", LastName: "Desk"},
		{PrincipalID: "sokoro", Email: "s.okoro@corp.example", FirstName: "Sam", LastName: "Okoro"},
		{PrincipalID: "mfontaine", Email: "marc.fontaine@old-corp.example", FirstName: "Marc", LastName: "Fontaine"},
		{PrincipalID: forgotten, Email: "training@corp.example", FirstName: "Training", LastName: "Room"},
	}
	for _, p := range c.staff {
		users = append(users, helix.User{PrincipalID: p.email, Email: p.email, FirstName: p.first, LastName: p.last, CreatedDateTime: p.start + "T08:00:00.000000"})
	}
	return users
}

// liveWeek is ordinary life, which needs no review.
func (c *company) liveWeek(week int) {
	for _, p := range c.staff {
		if p.end != "" && p.end < c.date(0) {
			p.status = "Terminated"
		}
	}
	for range 2 + c.dice.IntN(3) {
		d := departments[c.dice.IntN(len(departments))]
		c.hire(d.name, d.title, 1+c.dice.IntN(4+3*week))
	}
	for range 1 + c.dice.IntN(3) {
		c.someone().end = c.date(1 + c.dice.IntN(4+3*week))
	}
	switch week {
	case 0:
		return
	case weeks - 1:
		c.someone().end, c.someone().end = c.date(11), c.date(16)
	}
	for range 1 + c.dice.IntN(2) {
		married := c.someone()
		married.last = []string{"Lindgren", "Achterberg", "Castellano", "Oyelaran", "Whitfield", "Marchetti", "Nakamura"}[week]
		married.email = address(married.first, married.last)
	}
	moved, to := c.someone(), departments[week%len(departments)]
	moved.department, moved.title, moved.manager = to.name, to.title, c.headOf(to.name)
}

// makeMistakes gives the next roster four rows that a person must look at.
func (c *company) makeMistakes() {
	c.add("Sara", "Okoro", "Support", "Support Agent", -1).email = "s.okoro@corp.example"
	c.add("Marc", "Fontaine", "Sales", "Account Manager", -1)
	c.staff[105].end = c.date(-20)
	other := c.staff[106]
	other.first, other.last, other.email = "Piotr", "Oneill", address("Piotr", "Oneill")
}

func (c *company) closeDepartment() {
	for _, p := range c.staff {
		if p.department == closing {
			p.end, p.status = c.date(-1), "Terminated"
		}
	}
}

func (c *company) roster() []byte {
	var file bytes.Buffer
	table := sheet.NewWriter(&file, "Employee ID", "First Name", "Last Name", "Work Email", "Department", "Job Title", "Manager Email", "Hire Date", "Termination Date", "Status")
	for _, p := range c.staff {
		table.Row(p.id, p.first, p.last, p.email, p.department, p.title, p.manager, p.start, p.end, p.status)
	}
	_ = table.Flush() // a buffer takes all
	return file.Bytes()
}
