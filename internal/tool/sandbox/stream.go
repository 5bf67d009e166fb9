package sandbox

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/eventbridge"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/queue"
)

// As in template.yaml.
const (
	streamBatch  = 100
	maxRecordAge = time.Hour
)

// stream is the history's part of the ledger's stream, and its event source mapping.
// The emulator's own leaves out what transactions write, which is all of that.
type stream struct {
	mu       sync.Mutex
	records  []events.DynamoDBEventRecord
	sequence int

	feeding sync.Mutex
}

// watched has the sandboxes that have a bus, by the names of their tables and buses.
var watched sync.Map

func (s *Sandbox) createBus(ctx context.Context) error {
	if s.EventBusName == "" {
		return nil
	}
	s.EventBusName = s.Name + "-outcomes"
	watched.Store(s.LedgerTable, s)
	watched.Store(s.EventBusName, s)
	client := eventbridge.NewFromConfig(s.AWS)
	_, err := client.CreateEventBus(ctx, &eventbridge.CreateEventBusInput{Name: &s.EventBusName})
	return s.created(err, func(ctx context.Context) error {
		watched.Delete(s.LedgerTable)
		watched.Delete(s.EventBusName)
		_, err := client.DeleteEventBus(ctx, &eventbridge.DeleteEventBusInput{Name: &s.EventBusName})
		return err
	})
}

// watch passes a call to the emulator, and shows a sandbox the history or the events in it.
func watch(next http.RoundTripper, r *http.Request) (*http.Response, error) {
	if target := r.Header.Get("X-Amz-Target"); !strings.HasSuffix(target, ".TransactWriteItems") && !strings.HasSuffix(target, ".PutEvents") || !anyWatched() {
		return next.RoundTrip(r)
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return nil, err
	}
	// What the emulator has stored must be seen, even if the caller dies meanwhile.
	r = r.Clone(context.WithoutCancel(r.Context()))
	r.Body = io.NopCloser(bytes.NewReader(body))
	resp, err := next.RoundTrip(r)
	var call struct {
		TransactItems []struct {
			Put struct {
				TableName string
				Item      map[string]events.DynamoDBAttributeValue
			}
		}
		Entries []struct{ EventBusName, DetailType, Detail string }
	}
	if err != nil || resp.StatusCode != http.StatusOK || json.Unmarshal(body, &call) != nil {
		return resp, err
	}
	for _, write := range call.TransactItems {
		if s, ok := watcher(write.Put.TableName); ok && strings.HasPrefix(write.Put.Item["sk"].String(), "history#") {
			s.stream.add(write.Put.Item, s.Now())
		}
	}
	for _, e := range call.Entries {
		if s, ok := watcher(e.EventBusName); ok && s.cfg.OnPublish != nil && !s.quiet.Load() {
			s.outputMu.Lock()
			s.cfg.OnPublish(e.DetailType, e.Detail)
			s.outputMu.Unlock()
		}
	}
	return resp, nil
}

func anyWatched() bool {
	for range watched.Range {
		return true
	}
	return false
}

func watcher(name string) (*Sandbox, bool) {
	found, _ := watched.Load(name)
	s, ok := found.(*Sandbox)
	return s, ok
}

func (st *stream) add(image map[string]events.DynamoDBAttributeValue, now time.Time) {
	st.mu.Lock()
	defer st.mu.Unlock()
	st.sequence++
	st.records = append(st.records, events.DynamoDBEventRecord{EventName: string(events.DynamoDBOperationTypeInsert), Change: events.DynamoDBStreamRecord{
		NewImage: image, SequenceNumber: strconv.Itoa(st.sequence), ApproximateCreationDateTime: events.SecondsEpochTime{Time: now.UTC().Truncate(time.Second)},
	}})
}

// next drops the records that are done with, and returns the batch after them.
func (st *stream) next(done int) []events.DynamoDBEventRecord {
	st.mu.Lock()
	defer st.mu.Unlock()
	st.records = st.records[done:]
	return slices.Clone(st.records[:min(len(st.records), streamBatch)])
}

// feedStream runs the notify function until the stream is empty, or a record fails and must wait for the next time.
func (s *Sandbox) feedStream(ctx context.Context) error {
	if !s.stream.feeding.TryLock() {
		return nil
	}
	defer s.stream.feeding.Unlock()
	for batch := s.stream.next(0); len(batch) > 0; {
		done := 0
		if reply, err := s.functions.notify.invoke(ctx, events.DynamoDBEvent{Records: batch}); err == nil && len(reply.BatchItemFailures) == 0 {
			done = len(batch)
		} else if err == nil {
			done = slices.IndexFunc(batch, func(r events.DynamoDBEventRecord) bool {
				return r.Change.SequenceNumber == reply.BatchItemFailures[0].ItemIdentifier
			})
		}
		if failed := batch[done:]; len(failed) > 0 {
			first, last := failed[0].Change.ApproximateCreationDateTime.Time, failed[len(failed)-1].Change.ApproximateCreationDateTime.Time
			if s.Now().Sub(first) < maxRecordAge {
				s.stream.next(done)
				return nil
			}
			letter := fmt.Sprintf(`{"version":"1.0","requestContext":{"condition":"RecordAgeExceeded"},`+
				`"DDBStreamBatchInfo":{"approximateArrivalOfFirstRecord":%s,"approximateArrivalOfLastRecord":%s,"batchSize":%d}}`, jsonText(first), jsonText(last), len(failed))
			if _, err := queue.Send(ctx, sqs.NewFromConfig(s.AWS), s.DeadLetterQueueURL, letter); err != nil {
				return err
			}
		}
		batch = s.stream.next(len(batch))
	}
	return nil
}
