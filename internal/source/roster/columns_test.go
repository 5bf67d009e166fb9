package roster_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/japanese"

	"github.com/helixprov/helixprov/internal/source/roster"
)

func withHeader(header string, pairs ...string) string {
	_, rows, _ := strings.Cut(edited(pairs...), "\n")
	return header + "\n" + rows
}

func TestHeadersAndWordsOfSixLanguages(t *testing.T) {
	inJapanese := withHeader("社員番号,名,姓,メールアドレス,部署,入社日,退職日,在籍区分", "Active", "在籍", "Terminated", "退職", "2021-04-19", "令和３年４月１９日", "2016-11-03", "2016年11月3日")
	for name, data := range map[string]string{
		"run together": withHeader("empno,First,Last,EmailBusiness,dept,DOH,DateofTermination,lifecycleStatus"),
		"short":        withHeader("EEID,fname,lname,UPN,Dept,Date Hired (DD/MM/YYYY),Term Dt,AccountStatus"),
		"German":       withHeader("Mitarbeiter-Nr.,Vorname,Name,E-Mail (geschäftlich),Abteilung,Eintritt,Austrittsdatum,Beschäftigungsstatus", "Active", "aktiv", "Terminated", "ausgeschieden"),
		"French":       withHeader("Matricule,Prénom,Nom,E-mail professionnel,Département,Date d'entrée,Date de sortie,Statut", "Active", "Actif", "Terminated", "Sorti", "2021-04-19", "19 avril 2021"),
		"Spanish":      withHeader("Número de empleado,Nombre,Apellidos,Correo electrónico,Departamento,Fecha de alta,Fecha de baja,Estado", "Active", "Activo", "Terminated", "Baja voluntaria", "2024-05-06", "6 de mayo de 2024"),
		"Dutch":        withHeader("Personeelsnummer,Voornaam,Achternaam,E-mail werk,Afdeling,Datum in dienst,Datum uit dienst,Status", "Active", "In dienst", "Terminated", "Uit dienst", "2024-05-06", "6 mei 2024"),
		"Japanese":     inJapanese,
		"an array": `[{"id": "00417", "name": {"first": "Zoë", "last": "Müller"}, "workEmail": "zoe.muller@corp.example", "department": "IT", "hireDate": "2021-04-19", "terminationDate": null, "employment": {"status": "active"}},
			{"id": "00118", "name": {"first": "Priya", "last": "Rao"}, "workEmail": "priya.rao@corp.example", "department": "Sales", "hireDate": "2016-11-03", "terminationDate": "2024-05-06", "employment": {"status": "terminated"}}]`,
		"Workday's XML": `<?xml version="1.0" encoding="UTF-8"?><wd:Report_Data xmlns:wd="urn:com.workday.report/People">
			<wd:Report_Entry><wd:Employee_ID>00417</wd:Employee_ID><wd:First_Name>Zoë</wd:First_Name><wd:Last_Name>Müller</wd:Last_Name><wd:Email_-_Work>zoe.muller@corp.example</wd:Email_-_Work>
			<wd:Department wd:Descriptor="IT"><wd:ID wd:type="WID">9f</wd:ID></wd:Department><wd:Hire_Date>2021-04-19-07:00</wd:Hire_Date><wd:Active_Status>1</wd:Active_Status></wd:Report_Entry>
			<wd:Report_Entry><wd:Employee_ID>00118</wd:Employee_ID><wd:First_Name>Priya</wd:First_Name><wd:Last_Name>Rao</wd:Last_Name><wd:Email_-_Work>priya.rao@corp.example</wd:Email_-_Work>
			<wd:Department>Sales</wd:Department><wd:Hire_Date>2016-11-03</wd:Hire_Date><wd:Termination_Date>2024-05-06</wd:Termination_Date><wd:Active_Status>Terminated</wd:Active_Status></wd:Report_Entry></wd:Report_Data>`,
	} {
		if diff := cmp.Diff(cleanPeople, people(data, roster.Options{})); diff != "" || !roster.Is("-", []byte(data)) {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
	got := people(encoded(japanese.ShiftJIS, "社員番号,氏名,メールアドレス\n7,山田　太郎,taro@corp.example\n"), roster.Options{})
	if want := "7|taro@corp.example|太郎|山田||||"; got[0] != want {
		t.Errorf("Shift JIS: %q, want %q", got, want)
	}
}

// A file is written with / between its rows. What is wanted is, for each person,
// the named part of their record, or a part of their error.
func TestColumnsAreJudgedByHeaderAndValues(t *testing.T) {
	const id, email, first, last, start, end, status = 0, 1, 2, 3, 4, 5, 6
	for _, c := range []struct {
		file, choices string
		part          int
		want          string
	}{
		{"ID,Staff Nr,Email/1,70,a@c.example/2,31,b@c.example", "", id, "70;31"},
		{"ID,Email/1,a@c.example/2,b@c.example", "", id, "1;2"},
		{"Associate ID,File Number,Position ID,Manager ID,Email/X1,7,9,4,a@c.example", "", id, "X1"},
		{"Name,Email/Ada Roe,a@c.example", "id=email", email, "a@c.example"},
		{"ID,Email,Corporate E-mail/7,a@gmail.example,ada@c.example", "", email, "ada@c.example"},
		{"ID,Email,Company Email/7,ada@c.example,", "", email, "ada@c.example"},
		{"ID,Email,UPN,Manager Email/7,ada@c.example,u7@c.example,boss@c.example", "", email, "ada@c.example"},

		{"ID,Inactive/7,yes/9,no", "", status, "inactive;active"},
		{"ID,Termd/7,1/9,0", "", status, "terminated;active"},
		{"ID,Blocked,Email/7,TRUE,/9,FALSE,", "status=Blocked", status, "inactive;active"},
		{"ID,Away/7,1/9,0", "has_left=Away", status, "terminated;active"},
		{"ID,Here/7,1/9,0", "is_active=Here", status, "active;inactive"},
		{"ID,Away/7,1", "status=Away", status, "is_active=Away"},
		{"ID,Not Terminated/7,Y/9,N", "", status, "active;inactive"},
		{"ID,Active/7,-1/9,0", "", status, "active;inactive"},
		{"ID,Baja/7,S/9,N", "", status, "terminated;active"},
		{"ID,Active/7,X/9,", "", status, "active;no mark"},
		{"ID,Disabled/7,true/9,false", "status=Disabled", status, "inactive;active"},
		{"ID,Email,Disabled,Veteran/7,,Yes,No", "", status, ""},
		{"ID,Status,401k Status/7,Active,Inactive", "", status, "active"},
		{"ID,Status,Leave Type/7,Inactive,Maternity/9,Inactive,", "", status, "leave;inactive"},
		{"ID,Status/7,inaktiv (Elternzeit)/9,Did not return from leave", "", status, "leave;no end date says"},
		{"ID,Exit Date,Retirement Date,Previous Termination Date/7,,2048-01-31,2011-01-31", "", end, ""},
		{"ID,Email,Visa Type,Expiry Date/7,,H1,2021-03-31", "", end, ""},
		{"ID,Exit Date/7,unbefristet/9,2021-03-31", "", end, ";2021-03-31"},
		{"ID,Exit Date,Valid Until/7,2021-03-31,2050-04-30", "end=Exit Date;end=Valid Until", end, "2021-03-31"},
		{"社員番号,入社日,退職日/7,15.04.01,27.03.25", "", end, "either end"},
		{"ID,Name,Email/7,Roe Ada,ada.roe@c.example/9,\"Bo Paz, PhD\",", "", first, "which part;Bo"},
		{"ID,Email,Email Type/7,ada@post.example,Home/9,bo@c.example,Work", "", email, ";bo@c.example"},
		{"ID,Email,Title/7,a@c.example,\"Lead/9,b@c.example,Dev\"", "", id, "further rows"},
		{"ID,Active/7,N/9,N", "", status, "inactive;inactive"},
		{"ID,Status,OnLeave/7,Inactive,True/9,Inactive,False", "", status, "leave;inactive"},
		{"ID,Status/7,A/9,T/4,L", "", status, "active;terminated;leave"},
		{"ID,Status/7,F/9,T/4,P", "", status, ";;"},
		{"ID,Status/7,R/9,T", "", status, ";as a whole"},
		{"ID,Status/7,3/9,0/4,2/2,1", "", status, ";as a whole;;"},
		{"ID,Status/7,Involuntarily terminated/9,Left (leave ended)/4,Gardening Leave/2,Paid leave/1,Active - Remote", "", status, "terminated;terminated;garden_leave;leave;active"},
		{"ID,Status/7,Active/9,Pending termination/4,Alumnus/2,Active/1,Probation/3,Active/5,Active", "", status, "active;no end date says;not known as a status;active;;active;active"},
		{"ID,Estado,Email/7,Jalisco,", "", status, ""},
		{"ID,Email,Benefits Status,Manager Status/7,,Terminated,Terminated", "", status, ""},

		{"ID,Hire Date,Exit Date,Latest Hire Date/7,2019-01-07,2021-03-31,2024-01-08", "", start, "2024-01-08"},
		{"ID,Exit Date,Absence Type,End Date/7,,Sick,2021-03-31", "", end, ""},
		{"ID,Contract End,Exit Date/7,2031-01-31,2021-03-31", "", end, "2021-03-31"},
		{"ID,Last Day Worked,Exit Date/7,2021-02-26,2021-03-31", "", end, "2021-03-31"},
		{"ID,Last Day Worked,Exit Date/7,2021-02-26,", "", end, ""},
		{"ID,Last Day Worked/7,2021-02-26", "", end, "2021-02-26"},
		{"ID,Exit Date,Probation End Date,Visa Expiry Date/7,,2021-03-31,2022-03-31", "", end, ""},
		{"ID,Exit Date,End Date/7,,2021-03-31", "end=Exit Date;end=End Date", end, "2021-03-31"},
		{"ID,Exit Date,End Date/7,,2021-03-31", "ignore=End Date", end, ""},
		{"ID,Exit Date/7,31.12.99/9,30.06.21", "", end, ";2021-06-30"},
		{"ID,Exit Date/7,31.12.99/9,", "", end, "no end;"},
		{"ID,Exit Date/7,31.12.1999/9,31.12.1999", "", end, "no end;no end"},
		{"ID,Exit Date/7,06.06.79/9,06.06.79", "", end, "no end;no end"},
		{"ID,Exit Date,Status/7,31.12.99,Retired", "", end, "1999-12-31"},
		{"ID,Exit Date/7,30.06.2031/9,30.06.20", "", end, "2031-06-30;cut off"},
		{"ID,Exit Date/7,2031-06-30/9,41000", "", end, "2031-06-30;number among dates"},
		{"ID,Hire Date,Exit Date/7,24.01.2020,11-06-26", "", end, "2026-06-11"},
		{"ID,Hire Date,Exit Date/7,24.01.2020,11-06-26/9,96-03-18,", "", end, "either end;not a date"},

		{"ID,Full Name/7,Ada Roe/9,Jan van der Berg/4,LE GALL Anne/2,John Q. Roe/1,Ada Roe Jr.", "", last, "Roe;van der Berg;LE GALL;Roe;Roe Jr."},
		{"ID,Name,Email/7,Ana María Ruiz Paz,ana.ruiz@c.example/9,Mary Ann Roe,m@c.example", "", first, "Ana María;which part"},
		{"ID,Name,Exit Date/7,Cher,2021-03-31/9,Mary Ann Roe,2031-03-31/4,Cher,", "", last, ";;which part"},
		{"ID,Voornaam,Tussenvoegsel,Achternaam/7,Jan,van der,Berg/9,Els,,Smit", "", last, "van der Berg;Smit"},
		{"ID,First Name,Name Prefix,Last Name/7,Ada,Dr.,Roe", "", last, "Roe"},
		{"ID,Nombre,Primer apellido,Segundo apellido/7,Ana,Ruiz,Paz", "", last, "Ruiz Paz"},

		{"ID,First Name,Last Name,Hire Date,Exit Date/7,Ada,Roe,2019-01-07,2020-01-31/7,Bo,Roe,2024-01-08,", "", id, "two people;two people"},
		{"ID,First Name,Last Name,Hire Date,Exit Date/7,Ada,Roe,2019-01-07,2020-01-31/7,Ada,Paz,2024-01-08,", "", last, "Paz"},
		{"ID,Hire Date,Exit Date/7,2019-01-07/9,2019-01-07,2020-01-31", "", end, ";2020-01-31"},
		{"ID,Exit Date,Review Date/7,2020-01-31/9,,2020-01-31", "", end, "2 of 3 cells;"},
		{"ID,Team,Review Date,Exit Date/7,A,B,2020-01-31,/9,A,,/4,A,,", "", end, "5 cells;;"},
	} {
		options := roster.Options{Columns: strings.FieldsFunc(c.choices, func(r rune) bool { return r == ';' })}
		got, want := people(strings.ReplaceAll(c.file, "/", "\n")+"\n", options), strings.Split(c.want, ";")
		for i := range want {
			parts := strings.Split(got[min(i, len(got)-1)], "|")
			if len(got) != len(want) || len(parts) > 1 && parts[c.part] != want[i] || len(parts) == 1 && (len(want[i]) < 6 || !strings.Contains(parts[0], want[i])) {
				t.Errorf("%s: %q, want %q", c.file, got, want)
				break
			}
		}
	}
}

var flagInMessage = regexp.MustCompile(`(--column '[^']*' ?)+`)

func TestAnAmbiguousFileIsRefusedWithFlagsThatSettleIt(t *testing.T) {
	for file, want := range map[string]string{
		"ID,Emp No,Email/88,70,a@c.example/12,31,b@c.example":                "could be the id",
		"Ref,Name,Email/E70,Ada Roe,a@c.example":                             "perhaps --column 'id=Ref'",
		"ID,Last Name,Mailbox/7,Roe,roe@c.example":                           `"Mailbox" may be the work address`,
		"ID,Last Name,Email,Mailbox/7,Roe,x9@isp.example,roe@c.example":      `"Mailbox" looks more like`,
		"ID,Email/7,a@gmail.example/9,b@gmx.example":                         "may be private",
		"ID,Email,Stage/7,,Active/9,,Terminated":                             `"Stage" looks like a status`,
		"ID,Email,Locked/7,,no/9,,yes":                                       `"Locked" looks like a status`,
		"ID,Email,Disabled/7,,Yes":                                           `"Disabled" looks like a status`,
		"ID,Email,Uit dienst/7,,Nee/9,,Ja":                                   "has_left=Uit dienst",
		"ID,Email,Verband/7,,Vast/4,,Vast/9,,Beëindigd":                      `"Verband" looks like a status`,
		"ID,Email,Left/7,,2021-03-31":                                        "looks like an end",
		"ID,Project,End Date/7,Zeus,2021-03-31":                              "or the like",
		"ID,Hire Date,Exit Date,Rehired/7,2019-01-07,2020-01-31,Y":           "says yes",
		"ID,Fecha de baja,Tipo de baja/7,2020-01-31,Maternidad":              "start of an absence",
		"ID,Status,Worker Status/7,Active,Terminated":                        "disagree",
		"ID,Email,Resignation Effective/7,,2021-03-31":                       "looks like an end",
		"ID,Exit Date,End Date/7,,2021-03-31":                                `where "Exit Date" has none`,
		"ID,Leave Type,End Date/7,Sick,2021-03-31":                           "end of an absence",
		"ID,Hire Date,Exit Date,Rejoined/7,2019-01-07,2020-01-31,2024-01-08": "a rehire",
	} {
		data := []byte(strings.ReplaceAll(file, "/", "\n") + "\n")
		_, err := roster.Read(data, roster.Options{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `The headers are "`) {
			t.Errorf("%s: %v, want a refusal with %q and the headers", file, err, want)
			continue
		}
		for _, flags := range flagInMessage.FindAllString(err.Error(), -1) {
			var options roster.Options
			for _, choice := range strings.Split(flags, "--column '")[1:] {
				options.Columns = append(options.Columns, strings.TrimRight(choice, "' "))
			}
			if settled, err := roster.Read(data, options); err != nil || settled.Records[0].Problem != "" {
				t.Errorf("%s, with %s: %v %v", file, flags, settled.Records, err)
			}
		}
	}
}

func TestAFewRowsInConflictDoNotHoldUpTheOthers(t *testing.T) {
	file := "ID,Status,Worker Status\n99,Active,Terminated\n"
	for i := range 20 {
		file += string(rune('a'+i)) + ",Active,Active\n"
	}
	if got := people(file, roster.Options{}); len(got) != 21 || !strings.Contains(got[0], "disagree") || got[1] != "a||||||active|" {
		t.Error(got)
	}
}

func TestAColumnThatIsRecognisedKeepsItsNameInTheScope(t *testing.T) {
	file, err := roster.Read([]byte("EmpID,Worker Status,Dept\n7,Active,IT\n"), roster.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"id": "7", "empid": "7", "status": "active", "worker_status": "Active", "department": "IT", "dept": "IT"} {
		if got, _ := file.Records[0].Field(name); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

func TestAnotherFormatIsNamed(t *testing.T) {
	for data, want := range map[string]string{
		"<!DOCTYPE html><html><body>Sign in</body></html>":     "HTML",
		"<table><tr><td>ID</td></tr></table>":                  "HTML",
		`<?xml version="1.0"?><Workbook></Workbook>`:           "XML, and not a Workday report",
		`<Report_Data><Report_Entry><ID>7</ID></Report_Entry>`: "not valid XML",
		"{\"id\": 7}\n{\"id\": 9}\n":                           "JSON Lines",
		"%PDF-1.7":                                             "PDF",
		"\x1F\x8B\x08":                                         "gzip",
		"Kod,Imie,Nazwisko\n7,Ada,Roe\n":                       `The file has "Kod", "Imie", "Nazwisko"`,
	} {
		if got := people(data, roster.Options{}); !strings.Contains(got[0], want) {
			t.Errorf("%q: %q, want %q", data, got, want)
		}
	}
	if roster.Is("events.json", []byte(`[{"id": "1", "source": "x", "type": "offboard", "person": {"id": "7"}}]`)) {
		t.Error("an array of events is taken for a roster")
	}
}
