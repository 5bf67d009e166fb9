package roster_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/helixprov/helixprov/internal/source/roster"
)

// reading is a file with / between its rows, and parts of what it must give: its people, then its notes, or its refusal.
// A part that begins with ! must not be there.
type reading struct{ file, choices, want string }

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		data := c.file
		if !strings.HasPrefix(data, "PK") && data[0] != '<' {
			data = strings.ReplaceAll(data, "/", "\n") + "\n"
		}
		options := roster.Options{Columns: strings.FieldsFunc(c.choices, func(r rune) bool { return r == ';' })}
		file, _ := roster.Read([]byte(data), options)
		got := strings.Join(append(people(data, options), file.Notes...), "\n")
		for part := range strings.SplitSeq(c.want, ";") {
			if text, banned := strings.CutPrefix(part, "!"); strings.Contains(got, text) == banned {
				t.Errorf("%.200q with %q: want %q in\n%s", c.file, c.choices, part, got)
			}
		}
	}
}

func TestALeaverInAColumnOfActionsIsNeverAJoiner(t *testing.T) {
	const feed = "ID,Email,Action,Effective Date/7,,Joiner,2090-01-02/8,,Mover,2024-03-04/9,,Leaver,2090-05-06"
	checkReadings(t, []reading{
		{feed, "", `refused;on the day in "Effective Date";'status=Action'`},
		{feed, "status=Action", "7||||2090-01-02|||;8|||||||;9|||||2090-05-06||;!not known"},
		{feed, "status=Action;start=Effective Date", "9|||||2090-05-06||"},
		{feed, "has_left=Action", "9|||||2090-05-06|terminated|"},
		{feed, "ignore=Action", "9|||||||"},
		{"ID,Email,EventType/7,,Joiner/9,,Leaver", "", "refused;'has_left=EventType'"},
		{"ID,Email,EventType/7,,Joiner/9,,Leaver", "has_left=EventType", "7|||||||;9||||||terminated|"},
		{"ID,Email,EventType/7,,Joiner/9,,Leaver", "status=EventType", "line 3: ;no end date;'has_left=EventType'"},
		{"ID,Status,Action/7,Active,Hire/9,Active,TERMINATE", "", `refused: "Action"`},
		{"ID,Email,Kind/7,,new_hire/9,,offboard", "", `refused: "Kind"`},
		{"ID,Email,Operation/7,,Create/8,,Update/9,,Delete", "", "refused"},
		{"ID,Email,Action/7,,HIR/8,,XFR/9,,TER", "", "refused"},
		{"ID,Email,JML/7,,J/8,,M/9,,L", "has_left=JML", "9||||||terminated|"},
		{"ID,Email,Step/7,,Join/8,,Move/9,,Leave", "", "refused"},
		{"ID,Email,Maßnahme/7,,Eintritt/8,,Versetzung/9,,Austritt", "", "refused"},
		{"ID,Email,Movimiento/7,,Alta/9,,Baja", "", "refused"},
		{"ID,Email,Mouvement/7,,Entrée/9,,Sortie", "", "refused"},
		{"ID,Email,Stage/7,,Active/9,,Resigned", "", "refused;'has_left=Stage'"},
		{"ID,Email,Attrition/7,,No/9,,Yes", "", "refused;'has_left=Attrition'"},
		{"ID,Email,Still Working/7,,1/9,,0", "", "refused;'is_active=Still Working'"},
	})
}

func TestAColumnThatOnlySoundsLikeActionsIsLeftAlone(t *testing.T) {
	const quiet = "!refused;!line "
	checkReadings(t, []reading{
		{"ID,Email,Action/7,,Call back/8,,Send laptop/9,,Delete", "", quiet},
		{"ID,Email,Event/7,,Summer party/9,,Exit interview", "", quiet},
		{"ID,Email,Event/7,,M/9,,L", "", quiet},
		{"ID,Email,Action/7,,Hire/9,,Leave of Absence", "", quiet},
		{"ID,Email,Satisfacción/7,,Alta/8,,Media/9,,Baja", "", quiet},
		{"ID,Email,Contract Type/7,,Term/8,,Term/9,,Permanent", "", quiet},
		{"ID,Email,Team/7,,Sales/8,,Onboarding/9,,Offboarding/4,,IT", "", quiet},
		{"ID,Email,Attrition Risk,Turnover/7,,Yes,45000", "", quiet},
		{"ID,Status,Termination Type,Benefit Action/7,Active,Resignation,Terminate", "", quiet},
		{"ID,Exit Date,Action/7,,Joiner/9,2024-05-06,Leaver", "", quiet},
		{"ID,Status,Effective Date/7,Active,2090-01-02/9,Terminated,2024-05-06", "status=Status;start=Effective Date", "7||||2090-01-02||active|"},
		{"ID,Status/7,Active/8,Active/9,Transferred", "", "line 4: "},
	})
}

func TestAStartIsTakenOrNoted(t *testing.T) {
	checkReadings(t, []reading{
		{"ID,Eingestellt/7,02.01.2090", "", "7||||2090-01-02|"},
		{"ID,work_start/7,2090-01-02", "", "7||||2090-01-02|"},
		{"ID,Hire Date,First Day/7,2020-01-02,2090-01-02", "", "7||||2020-01-02|"},
		{"ID,Email,Zatrudniony,EffectiveDate/7,,2019-01-02,2020-01-02", "", "'start=EffectiveDate'"},
		{"ID,Email,Zatrudniony/7,,2020-01-02/9,,2090-01-02", "", "line 3 has no start;'start=Zatrudniony'"},
		{"ID,Hire Date,Arrives/7,2020-01-02,/9,,2090-01-02", "", "'start=Hire Date' --column 'start=Arrives'"},
		{"ID,Hire Date,Arrives/7,2020-01-02,2090-01-02", "", "!start="},
		{"ID,Email,Zatrudniony/7,,2090-01-02", "ignore=Zatrudniony", "!start="},
		{"ID,Email,DOB,Last Login,Next Review,Zip/7,,1990-01-02,2024-01-02,2090-01-02,75001", "", "!start="},
		{sheet(t, []any{"ID", "Email", "Pay", "Zatrudniony"}, []any{7, "", 75001, time.Date(2090, 1, 2, 0, 0, 0, 0, time.UTC)}), "", "'start=Zatrudniony'"},
	})
}

func TestNestedFieldsAreThePersonsOwnOrLeftAlone(t *testing.T) {
	const ada = "7||Ada|Roe|2090-01-02|"
	checkReadings(t, []reading{
		{`[{"id": 7, "data": {"Start_Date": "2090-01-02", "Full_Name": "Ada Roe"}}]`, "", ada},
		{`[{"data": {"id": 7, "employment": [{"id": 3, "startDate": "2090-01-02"}], "profile": {"name": {"first": "Ada", "last": "Roe"}}}}]`, "", ada},
		{`[{"attributes": {"id": {"value": 7}, "name": {"label": "Name", "value": "Ada Roe"}, "hire_date": {"value": "2090-01-02"}}}]`, "", ada},
		{"data.id,data.name,data.start/7,Ada Roe,2090-01-02", "", ada},
		{`[{"id": 7, "employment": [{"endDate": "2020-01-02"}, {"endDate": null}]}]`, "", "!|2020-01-02|"},
		{"<Report_Data><Report_Entry><ID>7</ID><Employment><End_Date>2020-01-02</End_Date></Employment><Employment><Dept>IT</Dept></Employment></Report_Entry></Report_Data>", "", "line 1: ;is not a date"},
		{`[{"id": 7, "data": {"manager": {"name": "Bo Paz", "email": "bo@c.example"}, "personal": {"email": "a@c.example"}}}]`, "", "7|||||||"},
		{`[{"id": 51, "data": {"employee_id": 7}}]`, "", "51|;'id=data.employee_id'"},
		{`[{"id": 7, "x": {"Start_Date": "2090-01-02", "Full_Name": "Ada Roe"}}]`, "", `'start=x.Start_Date';name=HEADER;"x.Full_Name"`},
		{"ID,Email,Imię,Rodzina/7,ada.roe@c.example,Ada,Roe", "", `first_name=HEADER;"Imię", "Rodzina"`},
		{"ID,Email,Exit Date/7,ada.roe@c.example,2024-01-02", "", "!name=HEADER"},
	})
}

func TestNoNationalIDOrSharedCodeIsSuggestedAsTheID(t *testing.T) {
	checkReadings(t, []reading{
		{"firstName,lastName,email,costCenter/Ada,Roe,a@c.example,410/Bo,Paz,b@c.example,620", "", "'id=email'"},
		{"EmployeeKey,SSN,Name,Email/1,900112222,Ada Roe,a@c.example/2,900113333,Bo Paz,b@c.example", "", "'id=EmployeeKey'"},
		{"PESEL,Name,Hire Date/44051401359,Ada Roe,", "", "no id column;!perhaps"},
		{"Number,Name,Email/900-11-2222,Ada Roe,a@c.example", "", "'id=Email'"},
		{"Ref,Name,Email/41,Ada Roe,a@c.example/41,Bo Paz,b@c.example/62,Cy Orr,c@c.example", "", "'id=Email'"},
		{"Personnummer,Email/900101-0000,a@c.example", "", "look like national ids"},
	})
}

func sheet(t *testing.T, rows ...[]any) string {
	t.Helper()
	book := excelize.NewFile()
	var data bytes.Buffer
	for i, r := range rows {
		at, err := excelize.CoordinatesToCellName(1, i+1)
		if err := errors.Join(err, book.SetSheetRow("Sheet1", at, &r)); err != nil {
			t.Fatal(err)
		}
	}
	if err := book.Write(&data); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestANameThatAWorkbookTookForAValueReadsAsShown(t *testing.T) {
	checkReadings(t, []reading{
		{sheet(t, []any{"ID", "First Name", "Last Name", "Department", "Active"}, []any{7, "Ada", true, false, true}), "", "7||Ada|TRUE|||active|FALSE"},
		{sheet(t, []any{"ID", "First Name", "Rodzina", "Department"}, []any{7, "Ada", false, 1}), "last_name=Rodzina", "7||Ada|FALSE||||1"},
	})
}

func TestAFileOfSeveralTablesIsRefusedAsSuch(t *testing.T) {
	checkReadings(t, []reading{
		{"METADATA|Worker|PersonNumber|StartDate/MERGE|Worker|7|2020-01-02/METADATA|PersonName|PersonNumber|FirstName|LastName/MERGE|PersonName|7|Ada|Roe", "id=PersonNumber", "Data Loader;several tables;lines 1 and 3"},
		{"ID,Hire Date,Exit Date/7,2020-01-02,//ID,Exit Date,Hire Date/9,,2020-01-02", "", "several tables;lines 1 and 4"},
		{"Employee ID,Exit Date/7,2020-01-02/Joiners/Employee ID,Name,Email/9,Ada Roe,a@c.example", "", "several tables;lines 1 and 4"},
		{sheet(t, []any{"ID", "Name", "Email"}, []any{7, "Ada Roe", "a@c.example"}, []any{"ID", "Exit Date"}, []any{9, "2020-01-02"}), "", "several tables"},
		{"empId,mail/Employee ID,Work Email/7,a@c.example", "", "!several"},
		{"Employee ID,Department/All,All/Run on,2024-01-02/ID,Name,Email/7,Ada Roe,a@c.example", "", "!several"},
		{"ID,Name,State,Status,Site/7,Ada Roe,OR,Active,Plant/bpaz,Bo Paz,ID,Active,Plant/9,Cy Orr,OR,Active,Plant", "", "!several"},
	})
}

func TestSomeoneWhoIsBothGoneAndOnLeaveIsNoted(t *testing.T) {
	checkReadings(t, []reading{
		{"ID,Status,OnLeave/7,Active,True/9,Inactive,True", "", `line 3 has "Inactive" in "Status" and "True" in "OnLeave";(1);'ignore=OnLeave'`},
		{"ID,Status,OnLeave/9,Inactive,True", "ignore=OnLeave", "|inactive|;!on leave"},
		{"ID,Terminated,Status/9,Y,Leave", "", "'ignore=Status'"},
		{"ID,Status,Leave Type/9,Inactive,Maternity", "", "'ignore=Leave Type'"},
		{"ID,Status,OnLeave/7,Active,True/9,Inactive,False", "", "!on leave"},
	})
}

func TestNamesOfOneWordGiveOneMessage(t *testing.T) {
	const file = "id,nombre/7,Ana/8,Luis/9,Marta/4,José Luis"
	checkReadings(t, []reading{
		{file, "", "refused;'first_name=nombre';'last_name=nombre'"},
		{file, "first_name=nombre", "7||Ana||;--column last_name=HEADER"},
		{"ID,First Name,Employee Name/7,Ada,Roe", "", "'last_name=Employee Name';!'first_name="},
		{"ID,Name,Exit Date/7,Roe,2024-01-02/9,Paz,2024-01-02", "", "!refused"},
	})
}
