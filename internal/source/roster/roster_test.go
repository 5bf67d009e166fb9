package roster_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/helixprov/helixprov/internal/source/roster"
)

const clean = `Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date,Status
00417,Zoë,Müller,zoe.muller@corp.example,IT,2021-04-19,,Active
00118,Priya,Rao,priya.rao@corp.example,Sales,2016-11-03,2024-05-06,Terminated
`

var cleanPeople = []string{
	"00417|zoe.muller@corp.example|Zoë|Müller|2021-04-19||active|IT",
	"00118|priya.rao@corp.example|Priya|Rao|2016-11-03|2024-05-06|terminated|Sales",
}

// people gives a line for each record, or the file's refusal.
func people(data string, options roster.Options) []string {
	file, err := roster.Read([]byte(data), options)
	if err != nil {
		return []string{"refused: " + err.Error()}
	}
	var lines []string
	for _, r := range file.Records {
		department, _ := r.Field("department")
		line := strings.Join([]string{r.ID, r.Email, r.FirstName, r.LastName, r.Start.String(), r.End.String(), string(r.Status), department}, "|")
		if r.Problem != "" {
			line = fmt.Sprintf("line %d: %s", r.Line, r.Problem)
		}
		lines = append(lines, line)
	}
	return lines
}

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

func encoded(e encoding.Encoding, text string) string {
	data, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return data
}

func savedForms() map[string]string {
	return map[string]string{
		"clean":                  clean,
		"byte-order mark, CRLF":  "\uFEFF" + edited("\n", "\r\n"),
		"carriage returns":       edited("\n", "\r"),
		"Excel's Unicode text":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), edited(",", "\t")),
		"UTF-16 without a mark":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":           encoded(charmap.Windows1252, clean),
		"Macintosh":              encoded(charmap.Macintosh, clean),
		"decomposed accents":     edited("ë", "e\u0308"),
		"semicolons":             "sep=;\n" + edited(",", ";"),
		"a title and empty rows": "Headcount, March\n,,,\n\n" + edited("Active\n", "Active\n,,,,,,,\n\n"),
		"padding":                edited(",", " , "),
		"two files joined":       clean + clean,
		"untidy headers":         edited("Employee ID", "EMPLOYEE_ID", "Work Email", "Email\u00A0–\u00A0Primary  Work", "Hire Date", "hire date (Employment Profile)"),
		"German": edited("Employee ID", "Personalnummer", "First Name", "Vorname (bürgerlich)", "Last Name", "Nachname", "Work Email", "E-Mail", "Department", "Abteilung",
			"Hire Date", "Anstelldatum", "Termination Date", "Ende des Arbeitsverhältnisses", "Active", "Aktiv", "Terminated", "Ausgetreten",
			"2021-04-19", "19.04.2021", "2016-11-03", "03.11.2016", "2024-05-06", "6.5.2024"),
		"one name column":   edited("First Name,Last Name", `"Last name, First name"`, "Zoë,Müller", `"Müller, Zoë [C]"`, "Priya,Rao", `"Rao,Priya"`),
		"guarded zeros":     edited("00417", `"=""00417"""`, "00118", "'00118"),
		"month first":       edited("2021-04-19", "4/19/2021", "2016-11-03", "11/03/16", "2024-05-06", "5/6/2024 12:00:00 AM"),
		"day first":         edited("2021-04-19", "19/04/2021", "2016-11-03", "03/11/2016", "2024-05-06", "06-05-2024"),
		"months by name":    edited("2021-04-19", `"April 19th, 2021"`, "2016-11-03", "3-Nov-16", "2024-05-06", "6. Mai 2024"),
		"serials and zones": edited("2021-04-19", "44305", "2016-11-03", "2016-11-03-07:00", "2024-05-06", "20240506"),
		"no date":           edited(",,Active", ",0000-00-00,Active"),
		"never":             edited(",,Active", ",9999-12-31,Active"),
		"other addresses": edited("Work Email", "Home Email,Manager Work Email,Work Email", "zoe.", "zoe@home.example,boss@corp.example,zoe.",
			"priya.", "p@home.example,boss@corp.example,priya."),
		"Workday's report": `{"Report_Entry": [
			{"Employee_ID": "00417", "First_Name": "Zoë", "Last_Name": "Müller", "Email_-_Work": "zoe.muller@corp.example", "Supervisory_Organization": {"Descriptor": "IT"}, "Hire_Date": "2021-04-19", "Active_Status": "1"},
			{"Employee_ID": "00118", "First_Name": "Priya", "Last_Name": "Rao", "Email_-_Work": "priya.rao@corp.example", "Supervisory_Organization": "Sales", "Hire_Date": "2016-11-03",
			 "Termination_Date": "2024-05-06", "Active_Status": "Terminated"}]}`,
	}
}

func TestFilesAsPeopleSaveThemReadLikeACleanOne(t *testing.T) {
	for name, data := range savedForms() {
		if diff := cmp.Diff(cleanPeople, people(data, roster.Options{})); diff != "" || !roster.Is("-", []byte(data)) {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestOptionsSettleWhatAFileDoesNotSay(t *testing.T) {
	data := edited("Employee ID", "Badge", "2016-11-03", "11/03/2016", "zoe.muller", "z")
	got := people(encoded(charmap.Macintosh, data), roster.Options{DateOrder: "mdy", Encoding: "macintosh", Columns: []string{"id=badge"}})
	if diff := cmp.Diff([]string{strings.Replace(cleanPeople[0], "zoe.muller", "z", 1), cleanPeople[1]}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestACodePageIsToldFromTheAddresses(t *testing.T) {
	for page, name := range map[*charmap.Charmap][2]string{
		charmap.Windows1250: {"Dvořák", "dvorak"}, charmap.Windows1251: {"Иванов", "ivanov"}, charmap.Windows1254: {"Doğan", "dogan"}, charmap.Windows1252: {"Søren", "s"},
	} {
		got := people(encoded(page, "ID,Last Name,Email\n1,"+name[0]+","+name[1]+"@corp.example\n"), roster.Options{})
		if !strings.Contains(got[0], name[0]) {
			t.Errorf("%s: %q", page, got)
		}
	}
}

func TestAPrivateAddressIsNeverTheWorkAddress(t *testing.T) {
	for _, header := range []string{"Home Email", "Personal Contact: Personal Email", "Manager Work Email", "Email - Home"} {
		if got := people(edited("Work Email", header), roster.Options{}); !strings.HasPrefix(got[0], "00417||") {
			t.Errorf("%s: %q", header, got[0])
		}
	}
}

func TestAFileInDoubtIsRefusedWithItsCause(t *testing.T) {
	for data, want := range map[string]string{
		edited("2016-11-03", "11/03/2016"):                             `dates such as "11/03/2016" on line 3; set --date-order dmy or mdy (in a stack, the parameter RosterDateOrder)`,
		edited("2021-04-19", "19/04/2021", "2024-05-06", "05/26/2024"): "has the day first, and",
		edited("Employee ID", "Badge"):                                 "there is no id column",
		edited("Department", "Work Email"):                             "two columns are headed",
		"":                                                             "empty",
		"ID,Email\n":                                                   "no people",
		"just\nsome\nwords":                                            "no header",
		"\xD0\xCF\x11\xE0":                                             ".xls",
		"PK\x03\x04":                                                   "not a readable .xlsx",
		`{"Report_Entry": [{"ID": "1", "Email": ""}`:                   "not valid JSON",
		`{"people": []}`:                                               "Report_Entry",
		clean + "9,J\xfcrgen,X,j@corp.example\n":                       "line 4: the text is neither",
		"ID,Email\n" + strings.Repeat("1\n", roster.MaxRows+1): "1,048,576 rows",
	} {
		if got := people(data, roster.Options{}); !strings.HasPrefix(got[0], "refused") || !strings.Contains(got[0], want) {
			t.Errorf("%.60q: %.200q, want a refusal with %q", data, got[0], want)
		}
	}
}

func TestABadRowIsReportedAndTheOthersGoOn(t *testing.T) {
	for row, want := range map[string]string{
		"9,A,B,a@corp.example,IT,2021-02-30,,Active":        `Hire Date: "2021-02-30" is not a date`,
		",A,B,a@corp.example,IT,,,":                         "no id",
		"1.23E+11,A,B,a@corp.example,IT,,,":                 "rounded",
		"9,A,B,a@corp.example; b@corp.example,IT,,,":        "not one address",
		"9,A,B, Jr.,a@corp.example,IT,2021-02-03,,Active":   "9 cells",
		`9,"A,B,a@corp.example,IT,2021-02-03,,Active`:       "quotation mark",
		"9,\"A\nB\",C,a@corp.example,IT,2021-02-03,,Active": "line break",
		"9,A,B,a@corp.example,IT,2021-02-03,,Resigned":      "no end date says",
		"Total: 2": "1 of 8 cells",
	} {
		got := people(edited("Active\n", "Active\n"+row+"\n"), roster.Options{})
		if len(got) != 3 || got[0] != cleanPeople[0] || got[2] != cleanPeople[1] || !strings.HasPrefix(got[1], "line 3: ") || !strings.Contains(got[1], want) {
			t.Errorf("%s: %q, want %q on line 3", row, got, want)
		}
	}
}

func TestARowThatWasCutOffIsNotTakenForAnEmployee(t *testing.T) {
	if got := people(strings.TrimSuffix(clean, ",2024-05-06,Terminated\n"), roster.Options{}); !strings.Contains(got[1], "cut off") {
		t.Error(got)
	}
}

func TestWhatCouldHideALeaverIsNoted(t *testing.T) {
	file, err := roster.Read([]byte(edited("Termination Date", "Gone", "Terminated", "Alumnus")), roster.Options{})
	if notes := strings.Join(file.Notes, "\n"); !strings.Contains(notes, "--column end=HEADER") || !strings.Contains(notes, `"Alumnus" (1)`) {
		t.Error(notes, err)
	}
}

func TestSeveralRowsForOnePerson(t *testing.T) {
	const header = "ID,Hire Date,Termination Date\n"
	for rows, want := range map[string]string{
		"1,2024-01-08,\n1,2014-01-06,2017-06-30": "1||||2024-01-08|||",
		"1,2014-01-06,2017-06-30\n1,2024-01-08,": "1||||2024-01-08|||",
		"1,2014-01-06,2017-06-30\n1,soon,":       "line 2: another row is about the same person, and cannot be read",
	} {
		if got := people(header+rows, roster.Options{}); got[0] != want {
			t.Errorf("%q: %q, want %q", rows, got, want)
		}
	}
}

func TestTheRowsOfOneEmploymentNeedAgreeOnlyOnWhoItIs(t *testing.T) {
	const header = "ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Cost Center\n"
	for rows, want := range map[string]string{
		"1,Ada,Roe,ada@a.example,2014-01-06,,410\n1,Ada,Roe,ada@a.example,2014-01-06,,620":                     "1|ada@a.example|Ada|Roe|2014-01-06||",
		"1,Ada,Roe,,2014-01-06,,410\n1,Ada,Roe,ada@a.example,2014-01-06,,620":                                  "1|ada@a.example|Ada|Roe|2014-01-06||",
		"1,Ada,Roe,ada@a.example,2014-01-06,,410\n1,Ada,Roe,roe@a.example,2014-01-06,,410":                     "line 2: another row has the same id and start, and another address",
		"1,Ada,Roe,ada@a.example,2014-01-06,2020-06-30,410\n1,Ada,Roe,roe@a.example,2014-01-06,2020-06-30,410": "1||Ada|Roe|2014-01-06|2020-06-30|",
		"1,Ada,Roe,ada@a.example,2014-01-06,2020-06-30,410\n1,Bo,Roe,bo@a.example,2014-01-06,2020-06-30,410":   "line 2: another row has the same id, and they seem to be two people",
	} {
		if got := people(header+rows, roster.Options{}); !strings.HasPrefix(got[0], want) {
			t.Errorf("%q: %q, want %q", rows, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, data := range savedForms() {
		f.Add([]byte(data))
	}
	f.Add(workbook(f, false))
	f.Add([]byte(filledIn()))
	f.Fuzz(func(t *testing.T, data []byte) {
		checkDecisions(t, data)
		file, _ := roster.Read(data, roster.Options{})
		usable := map[string]bool{}
		for _, r := range file.Records {
			if r.Problem != "" {
				continue
			}
			if r.ID == "" || usable[r.ID] || r.Line < 1 || r.Email != "" && strings.Count(r.Email, "@") != 1 {
				t.Fatalf("a usable record is repeated or malformed: %+v", r)
			}
			usable[r.ID] = true
		}
	})
}

func TestAFailedFormulaIsNeitherAnIDNorAName(t *testing.T) {
	file, err := roster.Read([]byte("id,first name,last name,email,status\n#REF!,Ines,Faber,ines@corp.example,active\nE2,Sam,#N/A,sam@corp.example,active\n"), roster.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if first, second := file.Records[0], file.Records[1]; first.ID != "" || !strings.Contains(first.Problem, "formula") || second.LastName != "" || second.Problem != "" {
		t.Errorf("the records are %+v", file.Records)
	}
}
