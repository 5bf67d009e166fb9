package roster_test

import (
	"errors"
	"testing"

	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/text/textfile"
)

const wholeReport = `{"Title":"Staff","Report_Entry":[{"Employee_ID":"1","First_Name":"Zoë"},{"Employee_ID":"2","Primary_Work_Email":"bo@corp.example"}],"Total":2}`

func readReport(reply string) (roster.Packed, error) {
	return roster.ReadReport(textfile.InMemory([]byte(reply)), roster.Options{})
}

func TestAReportThatIsCutOffAnywhereIsBroken(t *testing.T) {
	if p, err := readReport(wholeReport); err != nil || p.People.Len() != 2 || p.People.At(1).Email != "bo@corp.example" || p.People.At(1).FirstName != "" {
		t.Fatal(p, err)
	}
	for n := range len(wholeReport) {
		if _, err := readReport(wholeReport[:n]); !errors.Is(err, roster.ErrBrokenReport) {
			t.Errorf("%s: %v", wholeReport[:n], err)
		}
	}
}

func TestAReplyThatIsNoReportIsToldFromOneOfNobody(t *testing.T) {
	for reply, want := range map[string]error{
		wholeReport + "<html>": roster.ErrBrokenReport, wholeReport + wholeReport: roster.ErrBrokenReport, "<html>": roster.ErrBrokenReport,
		`[{"Employee_ID":"1","First_Name":"Al"}]`: roster.ErrBrokenReport, `{"Report_Entry":[1]}`: roster.ErrBrokenReport,
		`{"Report_Entry":[]}`: roster.ErrNoEntries, `{"Report_Entry":null}`: roster.ErrNoEntries, `{}`: roster.ErrNoEntries,
		"\uFEFF" + wholeReport + "\n": nil,
	} {
		if _, err := readReport(reply); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", reply, err, want)
		}
	}
}

// endless is a file that repeats a letter after its start, and counts what is read of it.
type endless struct {
	start string
	read  int
}

func (e *endless) ReadAt(p []byte, offset int64) (int, error) {
	for i := range p {
		p[i] = 'a'
	}
	copy(p, e.start[min(offset, int64(len(e.start))):])
	e.read += len(p)
	return len(p), nil
}

func TestAFileOverItsLimitIsRefusedByItsStart(t *testing.T) {
	for _, c := range []struct {
		start string
		size  int64
		want  error
	}{{`{"Report_Entry":[`, textfile.MaxStreamed + 1, textfile.ErrTooLargeToStream}, {"ID,Email\n", textfile.MaxBytes + 1, textfile.ErrTooLarge}} {
		file := &endless{start: c.start}
		if _, err := roster.ReadFile(textfile.Stored(file, c.size), roster.Options{}); !errors.Is(err, c.want) || file.read > 1<<20 {
			t.Errorf("%q: %v after %d bytes", c.start, err, file.read)
		}
	}
}
