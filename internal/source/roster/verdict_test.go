package roster_test

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/pkg/helix"
)

const stays, scheduled, review, deleted = "stays", "scheduled", "review", "deleted"

// checkVerdicts says what each file, read on 1 March 2027, does to person 7, who has an account.
func checkVerdicts(t *testing.T, readings []reading) {
	t.Helper()
	now := time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)
	read := employee.Reading{Now: now, Zone: time.UTC, Scope: func(employee.Record) (employee.Verdict, string) { return employee.Out, "" }}
	for _, c := range readings {
		data := c.file
		if data[0] != '<' {
			data = strings.ReplaceAll(data, "/", "\n") + "\n"
		}
		file, err := roster.Read([]byte(data), roster.Options{Columns: strings.FieldsFunc(c.choices, func(r rune) bool { return r == ';' })})
		if err != nil {
			t.Errorf("%q: %v", c.file, err)
			continue
		}
		known := lifecycle.Record{ID: "7"}.Assigned(helix.User{ID: "1"}, now)
		decisions := []employee.Decision{read.Compare(file.Records[0], known)}
		read.Screen(decisions, employee.Limits{})
		for _, e := range decisions[0].Events {
			known, _ = known.Merge(e, time.UTC, now)
		}
		got := stays
		switch d := decisions[0]; {
		case d.Result == employee.Failed:
			got = d.Detail
		case known.Want(now) == lifecycle.Absent:
			got = deleted
		case known.Leaving() && d.Result == employee.Review:
			got = scheduled + " and " + review
		case known.Leaving():
			got = scheduled
		case d.Result == employee.Review:
			got = review
		}
		if got != c.want {
			t.Errorf("%q with %q: %s, want %s", c.file, c.choices, got, c.want)
		}
	}
}

func TestAnEndInARowOfItsOwnIsNotPassedOver(t *testing.T) {
	const (
		joined = "ID,Action,Start Date,End Date/7,Joiner,2020-01-15,/"
		hired  = "ID,Action,Effective Date/7,Hire,2020-01-15/"
		active = "ID,Status,Hire Date,Exit Date/7,Active,2020-01-15,/"
	)
	checkVerdicts(t, []reading{
		{joined + "7,Leaver,,2027-01-31", "", deleted},
		{joined + "7,Leaver,,2027-06-30", "", scheduled},
		{joined + "7,Leaver,,2019-06-30", "", stays},
		{joined + "7,Leaver,,2020-01-15", "", review},
		{joined + "7,Leaver,,", "has_left=Action", review},
		{joined + "7,Leaver,2020-01-15,2027-06-30", "", review},
		{joined + "7,Mover,2023-01-02,/7,Leaver,,2027-01-31", "", review},
		{joined + "7,Mover,,/7,Leaver,,2027-06-30", "", review},
		{"ID,Action,Start Date,End Date/7,Joiner,2020-01-15,2028-12-31/7,Leaver,,2027-06-30", "", scheduled + " and " + review},
		{hired + "7,Terminate,2027-01-31", "status=Action", deleted},
		{hired + "7,Terminate,2022-01-31/7,Rehire,2024-01-08", "status=Action", stays},
		{hired + "7,Terminate,2022-01-31/7,Rehire,2024-01-08/7,Terminate,2027-01-31", "status=Action", deleted},
		{hired + "7,Terminate,2027-01-31/7,Rehire,2027-09-01", "status=Action", review},
		{active + "7,Terminated,,2027-02-26", "", review},
		{active + "7,Active,,2027-06-30", "", review},
		{active + "7,Active,2020-01-15,2027-06-30", "", stays}, // one of two jobs
	})
}

func TestALastDayOfWorkAloneDeletesOnlyWhereNoAbsenceFits(t *testing.T) {
	const (
		file   = "ID,Hire Date,Last Working Day,Status/7,2020-01-15,"
		chosen = "end=Last Working Day"
	)
	checkVerdicts(t, []reading{
		{`{"Report_Entry": [{"ID": "7", "Last_Day_of_Work": "2027-02-26"}]}`, "", review},
		{"<Report_Data><Report_Entry><ID>7</ID><Last_Day_of_Work>2027-02-26</Last_Day_of_Work></Report_Entry></Report_Data>", "", review},
		{`{"Report_Entry": [{"ID": "7", "Hire_Date": "2020-01-15", "Active_Status": "0"}]}`, "", review},
		{`[{"ID": "7", "Last_Day_of_Work": "2027-02-26"}]`, "", deleted},
		{file + "2027-02-26,Active", "", review},
		{file + "2027-02-26,Inactive", "", review},
		{file + "2027-03-26,Active", "", stays},
		{file + "2027-02-26,Terminated", "", deleted},
		{file + "2027-03-26,Resigned", "", scheduled},
		{file + "2027-02-26,Inactive", chosen, deleted},
		{file + "2027-03-26,Active", chosen, scheduled},
		{file + "2027-02-26,Leave", chosen, stays},
	})
	checkReadings(t, []reading{{file + ",Active", "", "is the only end;'" + chosen + "'"}, {file + ",Active", chosen, "!is the only end"}})
}

func TestARescindedRowIsAnEmploymentThatNeverBegan(t *testing.T) {
	const file = "ID,Hire Date,Termination Date,Active Status,Hire Rescinded/"
	checkVerdicts(t, []reading{
		{file + "7,2020-01-15,2026-06-30,0,0/7,2027-06-01,,0,1", "", deleted},
		{file + "7,2020-01-15,2026-06-30,0,0/7,2027-02-27,,0,1", "", deleted},
		{file + "7,2020-01-15,2027-03-31,1,0/7,2027-04-01,,0,1", "", scheduled},
		{file + "7,2020-01-15,,1,0/7,2027-01-04,,0,1", "", stays},
		{file + "7,2020-01-15,2026-06-30,0,0/7,2027-01-04,,1,1", "", stays},
		{file + "7,2027-02-27,,0,1", "", deleted},
	})
}

func TestAnEndThatIsTakenBackIsAReview(t *testing.T) {
	const file = "ID,Hire Date,Termination Date,Status/7,2020-01-15,"
	var readings []reading
	for status := range strings.SplitSeq("Termination Rescinded;Termination Cancelled;Termination Reversed;Resignation Withdrawn;Not Terminated;Terminated (rescinded);"+
		"Kündigung zurückgezogen;Austritt storniert;Démission annulée;Baja anulada;Ontslag ingetrokken;Niet uit dienst;退職取消", ";") {
		readings = append(readings, reading{file + "2027-02-28," + status, "", review}, reading{file + "2027-03-10," + status, "", review})
	}
	checkVerdicts(t, append(readings, []reading{
		{file + ",Termination Rescinded", "", stays},
		{file + ",Terminated (rescinded)", "", review},
		{file + ",Withdrawn: resignation", "", `the status is "Withdrawn: resignation", and no end date says whether they have left yet`},
		{file + "2027-02-28,Terminated: offer withdrawn", "", deleted},
		{file + "2027-02-28,Terminated (not eligible for rehire)", "", deleted},
		{file + "2027-02-28,Withdrawn", "", deleted},
		{"ID,Exit Date,Business Process Type/7,2027-02-28,Rescind Termination", "", review},
		{"ID,Exit Date,Business Process Type/7,2027-02-28,Rescind Termination", "ignore=Business Process Type", deleted},
		{"ID,Exit Date,TerminationRescinded/7,2027-02-28,Y", "", review},
		{"ID,Exit Date,TerminationRescinded/7,2027-02-28,N", "", deleted},
		{"ID,Action,Effective Date/7,Hire,2020-01-15/7,Terminate,2027-03-10/7,Rescind Termination,2027-02-28", "status=Action", review},
		{"ID,Hire Date,Exit Date,Action/7,2015-01-05,2018-01-31,Cancel Termination/7,2020-01-15,2027-02-28,Terminate", "", deleted},
	}...))
}
