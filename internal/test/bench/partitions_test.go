package bench_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"

	"github.com/helixprov/helixprov/internal/platform/ledger"
)

type textValue struct{ S string }

type itemKey struct {
	PK textValue `json:"pk"`
	SK textValue `json:"sk"`
}

// partitions notes the items that are put, and answers queries from them, since the
// emulator goes through the whole table for each. All other calls go to the emulator.
type partitions struct {
	next aws.HTTPClient

	mu     sync.Mutex
	sorts  map[string][]string
	stored map[itemKey]json.RawMessage // but for records, which no query of the table reads

	latency      time.Duration
	calls, items atomic.Int64
}

func newPartitions(next aws.HTTPClient) *partitions {
	return &partitions{next: next, sorts: map[string][]string{}, stored: map[itemKey]json.RawMessage{}}
}

// sort must follow the last write.
func (p *partitions) sort() {
	for _, sorts := range p.sorts {
		slices.Sort(sorts)
	}
}

func (p *partitions) Do(r *http.Request) (*http.Response, error) {
	op, isTable := strings.CutPrefix(r.Header.Get("X-Amz-Target"), "DynamoDB_20120810.")
	if !isTable {
		return p.next.Do(r)
	}
	var in struct {
		TransactItems []struct {
			Put struct{ Item json.RawMessage }
		}
		RequestItems              map[string]struct{ Keys []itemKey }
		ExpressionAttributeValues map[string]textValue
		ExclusiveStartKey         itemKey
		IndexName                 string
		Limit                     int
	}
	body := must(io.ReadAll(r.Body))
	r.Body = must(io.NopCloser(bytes.NewReader(body)), json.Unmarshal(body, &in))
	time.Sleep(p.latency)
	p.calls.Add(1)
	switch values := in.ExpressionAttributeValues; {
	case op == "Query" && in.IndexName != "":
		return p.query(in.IndexName, values[":from"].S, values[":to"].S, in.Limit), nil
	case op == "Query":
		prefix := values[":prefix"].S
		return p.query(values[":pk"].S, max(prefix, in.ExclusiveStartKey.SK.S+"\x00"), prefix+"\xff", in.Limit), nil
	case op == "Scan":
		panic("the table was scanned")
	case op == "GetItem":
		p.items.Add(1)
	}
	for _, table := range in.RequestItems {
		p.items.Add(int64(len(table.Keys)))
	}
	for _, write := range in.TransactItems {
		if write.Put.Item != nil {
			p.note(write.Put.Item)
		}
	}
	return p.next.Do(r)
}

func (p *partitions) noteBatch(request []byte) {
	var in struct {
		RequestItems map[string][]struct {
			PutRequest struct{ Item json.RawMessage }
		}
	}
	for _, writes := range must(&in, json.Unmarshal(request, &in)).RequestItems {
		for _, write := range writes {
			p.note(write.PutRequest.Item)
		}
	}
}

func (p *partitions) note(item json.RawMessage) {
	var put struct {
		itemKey
		DueAt    textValue `json:"due_at"`
		DueQueue textValue `json:"due_queue"`
		PersonID textValue `json:"person_id"`
	}
	k := must(&put, json.Unmarshal(item, &put)).itemKey
	switch {
	case put.DueAt.S != "":
		k, item = itemKey{textValue{ledger.DueIndex}, put.DueAt}, must(json.Marshal(put))
	case k.SK.S == "record":
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.sorts[k.PK.S], p.stored[k] = append(p.sorts[k.PK.S], k.SK.S), item
}

func (p *partitions) query(pk, from, to string, limit int) *http.Response {
	var out struct {
		Items            []json.RawMessage
		LastEvaluatedKey *itemKey `json:",omitempty"`
	}
	first, _ := slices.BinarySearch(p.sorts[pk], from)
	for _, sk := range p.sorts[pk][first:] {
		if sk > to || out.LastEvaluatedKey != nil {
			break
		}
		k := itemKey{textValue{pk}, textValue{sk}}
		if out.Items = append(out.Items, p.stored[k]); len(out.Items) == limit {
			out.LastEvaluatedKey = &k
		}
	}
	p.items.Add(int64(max(len(out.Items), 1)))
	return &http.Response{StatusCode: http.StatusOK, Header: http.Header{}, Body: io.NopCloser(bytes.NewReader(must(json.Marshal(out))))}
}
