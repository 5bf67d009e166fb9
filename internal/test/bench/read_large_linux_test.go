//go:build large

package bench_test

import (
	"bufio"
	"bytes"
	"crypto/md5"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

var (
	readPeople   = flag.Int("read.people", 1_000_000, "the size of a large read")
	everyPairing = flag.Bool("read.all", false, "measure each source with each ledger, a new domain for everyone, and a preview")
)

// largeRead is one way to read a large company. Its outside systems answer at once, from templates.
type largeRead struct {
	name     string
	roster   bool
	known    bool   // whether the ledger has everyone, one in a hundred by another first name
	domain   string // of the ledger's addresses
	preview  bool
	optional bool
}

// The first two have each source and each ledger between them.
var largeReads = []largeRead{
	{name: "workday-known", known: true, domain: "corp.example"},
	{name: "roster-first", roster: true},
	{name: "workday-first", optional: true},
	{name: "roster-known", roster: true, known: true, domain: "corp.example", optional: true},
	{name: "workday-bulk", known: true, domain: "before.example", optional: true},
	{name: "workday-preview", preview: true, optional: true},
}

func BenchmarkLargeRead(b *testing.B) {
	program := build(b, "../../../functions/intake")
	for _, read := range largeReads {
		if read.optional && !*everyPairing {
			continue
		}
		b.Run(read.name, func(b *testing.B) {
			_, small, _ := read.measure(b, program, *readPeople/10)
			seconds, cpu, mib := read.measure(b, program, *readPeople)
			report(b, "s", seconds, 0, 900)
			b.ReportMetric(cpu, "cpu-s")
			report(b, "cpu-for-10x", cpu/small, 0, 12)
			report(b, "MiB", mib, 1, 512)
		})
	}
}

func (read largeRead) measure(b *testing.B, program string, people int) (seconds, cpu, mib float64) {
	hr := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { writeLargeReport(w, people) }))
	defer hr.Close()
	s := start(b, sandbox.Config{Parameters: stack.Parameters{HRSystem: "workday", HRURL: hr.URL + "/report", Scope: "true"}, HRSecret: `{"username": "isu", "password": "any"}`})
	aws := &largeReadAWS{largeRead: read, people: people, bucket: s.RosterBucket, item: largeReadItem(read.domain), emulator: httputil.NewSingleHostReverseProxy(must(url.Parse(s.Endpoint)))}
	front := httptest.NewServer(aws)
	defer front.Close()

	message, messages, lines := queue.Read{}.Body(), people, 0
	switch {
	case read.preview:
		message, messages, lines = queue.Read{Preview: "previews/large"}.Body(), 0, people
	case read.roster:
		message, lines = fmt.Sprintf(`{"Records":[{"s3":{"bucket":{"name":%q},"object":{"key":"staff.csv"}}}]}`, s.RosterBucket), people+2 // the header and a note
	}
	if read.domain == "corp.example" {
		messages = people / 100
	}
	before := cpuOfChildren(b)
	_, took, mib := invoke(b, program, s, front.URL, fmt.Sprintf(`{"Records":[{"messageId":"1","body":%q}]}`, message))
	if int(aws.messages.Load()) != messages || int(aws.lines.Load()) != lines {
		b.Errorf("%d messages were sent and %d lines stored, want %d and %d", aws.messages.Load(), aws.lines.Load(), messages, lines)
	}
	return took.Seconds(), cpuOfChildren(b) - before, mib
}

func largeReadID(i int) string { return strconv.Itoa(10_000_000 + i) }

func largeReadHired(i int) time.Time {
	return time.Date(2000, time.January, 13+i%9000, 0, 0, 0, 0, time.UTC)
}

func writeLargeReport(to io.Writer, people int) {
	w, before := bufio.NewWriterSize(to, 1<<16), `{"Report_Entry":[`
	for i := range people {
		_, _ = fmt.Fprintf(w, `%s{"Employee_ID":"%s","First_Name":"Zoë","Last_Name":"Lindqvist%[2]s","Primary_Work_Email":"zoe.lindqvist%[2]s@corp.example","Hire_Date":"%s","Termination_Date":"",`+
			`"Active_Status":"1","Worker_Type":"Employee","Department":"IT","Location":"Berlin","Business_Title":"Engineer, Systems"}`, before, largeReadID(i), largeReadHired(i).Format(time.DateOnly))
		before = ","
	}
	_, _ = w.WriteString("]}")
	_ = w.Flush()
}

func writeLargeRoster(to io.Writer, people int) {
	w := bufio.NewWriterSize(to, 1<<16)
	_, _ = w.WriteString("Employee ID,First Name,Last Name,Work Email,Department,Job Title,Location,Hire Date,Termination Date,Status\n")
	for i := range people {
		_, _ = fmt.Fprintf(w, "%s,Zoë,Lindqvist%[1]s,zoe.lindqvist%[1]s@corp.example,IT,\"Engineer, Systems\",Berlin,%s,,Active\n", largeReadID(i), largeReadHired(i).Format("01/02/2006"))
	}
	_ = w.Flush()
}

// largeReadItem is a linked person's item in the ledger, with ~ for their id.
func largeReadItem(domain string) string {
	joined, address := time.Now().Add(-time.Hour).UTC(), "zoe.lindqvist~@"+domain
	user := helix.User{ID: "2236070~", PrincipalID: address, Email: address, FirstName: "Zoë", LastName: "Lindqvist~"}
	person := event.Person{ID: "~", Email: address, FirstName: user.FirstName, LastName: user.LastName, Department: "IT", Title: "Engineer, Systems"}
	record := must(lifecycle.Record{ID: "~"}.Merge(event.Event{ID: "evt-~", Type: event.Onboard, OccurredAt: joined, Person: person}, time.UTC, joined)).Created(user, joined)
	return fmt.Sprintf(`{"pk":{"S":"person#~"},"sk":{"S":"record"},"item_format":{"N":"1"},"item_data":{"S":%q}}`, must(json.Marshal(record.Stored())))
}

// largeReadAWS answers the calls that grow with a read, and passes the others to the emulator.
type largeReadAWS struct {
	largeRead
	people       int
	bucket, item string
	emulator     http.Handler

	messages, lines atomic.Int64
}

func (a *largeReadAWS) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch target, inBucket := r.Header.Get("X-Amz-Target"), strings.HasPrefix(r.URL.Path, "/"+a.bucket+"/"); {
	case strings.HasSuffix(target, ".Scan"):
		a.scan(w, must(io.ReadAll(r.Body)))
	case strings.HasSuffix(target, ".SendMessageBatch"):
		a.send(w, r.Body)
	case inBucket && r.Method == http.MethodGet:
		writeLargeRoster(w, a.people)
	case inBucket:
		for part, err := make([]byte, 1<<16), error(nil); err == nil; {
			var n int
			n, err = r.Body.Read(part)
			a.lines.Add(int64(bytes.Count(part[:n], []byte("\n"))))
		}
	default:
		a.emulator.ServeHTTP(w, r)
	}
}

// scan gives people in another order than the source's, as DynamoDB does. A parallel scan finds them all in its first segment.
func (a *largeReadAWS) scan(w io.Writer, request []byte) {
	const perPage, stride = 1000, 7919
	var part struct{ Segment int }
	page := must(pageAskedFor(request), json.Unmarshal(request, &part))
	if !a.known || part.Segment > 0 || page*perPage >= a.people {
		_, _ = io.WriteString(w, `{"Items":[]}`)
		return
	}
	var items []string
	for n := page * perPage; n < min((page+1)*perPage, a.people); n++ {
		item := strings.ReplaceAll(a.item, "~", largeReadID(n*stride%a.people))
		if n%100 == 0 {
			item = strings.ReplaceAll(item, "Zoë", "Zoey")
		}
		items = append(items, item)
	}
	_, _ = fmt.Fprintf(w, `{"Items":[%s],"LastEvaluatedKey":{"page":{"N":"%d"}}}`, strings.Join(items, ","), page+1)
}

func (a *largeReadAWS) send(w io.Writer, request io.Reader) {
	var batch struct {
		Entries []struct{ ID, MessageBody string }
	}
	must(0, json.NewDecoder(request).Decode(&batch))
	sent := make([]string, len(batch.Entries))
	for i, e := range batch.Entries {
		sent[i] = fmt.Sprintf(`{"Id":%q,"MessageId":"%d","MD5OfMessageBody":"%x"}`, e.ID, a.messages.Add(1), md5.Sum([]byte(e.MessageBody)))
	}
	_, _ = fmt.Fprintf(w, `{"Successful":[%s]}`, strings.Join(sent, ","))
}
