package dlq

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/sqs/types"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

// Letter is a message on the dead-letter queue. Its JSON form is the output of
// "dlq list --json".
type Letter struct {
	ID       string         `json:"id"`
	Reason   refusal.Reason `json:"reason"`
	Detail   string         `json:"detail"`
	Queue    string         `json:"queue,omitempty"` // where it failed, if that is known
	FailedAt time.Time      `json:"failed_at,omitzero"`
	Type     string         `json:"type,omitempty"` // as the body has it
	PersonID string         `json:"person_id,omitempty"`

	Body      string `json:"body"`
	Encoding  string `json:"encoding,omitempty"`
	Truncated bool   `json:"truncated,omitempty"`

	receipt string
	batch   *streamBatch // of the notify function
}

// letter reads a message, whether a function, a queue's redrive policy or a
// failure destination put it there.
func (q Queue) letter(msg types.Message) Letter {
	attribute := func(name string) string { return aws.ToString(msg.MessageAttributes[name].StringValue) }
	l := Letter{
		ID: aws.ToString(msg.MessageId), receipt: aws.ToString(msg.ReceiptHandle), Body: aws.ToString(msg.Body),
		Reason: refusal.Reason(attribute("reason")), Detail: attribute("detail"), Queue: attribute("queue"),
		Encoding: attribute("encoding"), Truncated: attribute("truncated") != "",
	}
	l.FailedAt, _ = time.Parse(time.RFC3339, attribute("failed_at"))
	if millis, err := strconv.ParseInt(msg.Attributes["SentTimestamp"], 10, 64); err == nil {
		l.FailedAt = cmp.Or(l.FailedAt, time.UnixMilli(millis).UTC().Truncate(time.Second))
	}

	var invocation struct {
		Request  json.RawMessage `json:"requestPayload"`
		Response struct {
			Error string `json:"errorMessage"`
		} `json:"responsePayload"`
		Batch *streamBatch `json:"DDBStreamBatchInfo"`
	}
	switch source := msg.Attributes["DeadLetterQueueSourceArn"]; {
	case l.Reason != "" && source == "":
	case json.Unmarshal([]byte(l.Body), &invocation) == nil && invocation.Request != nil:
		l.Reason, l.Queue, l.Body = refusal.RetriesExhausted, "schedule", string(invocation.Request)
		l.Detail = "A scheduled run failed: " + cmp.Or(invocation.Response.Error, "Lambda could not start it in time")
	case invocation.Batch != nil && source == "":
		l.Reason, l.Queue, l.batch = refusal.RetriesExhausted, string(Bus), invocation.Batch
		l.Detail = fmt.Sprintf("Outcome events from %s to %s were not published within an hour. The notify function's log says why.",
			l.batch.First.UTC().Format(time.RFC3339), l.batch.Last.UTC().Format(time.RFC3339))
	default:
		l.Reason, l.Queue = refusal.RetriesExhausted, string(q.named(source))
		l.Detail = "The queue's redrive policy moved it, because its function kept crashing, timing out or failing to start. That function's log says why."
	}

	wake, _ := queue.ParseWake(l.Body)
	if l.PersonID = wake.PersonID; len(wake.Events) > 0 {
		l.Type = string(wake.Queue(l.FailedAt))
	}
	if read, _ := queue.ParseRead(l.Body); read != nil {
		l.PersonID = read.PersonID
	}
	if e, err := l.decode([]byte(l.Body), q.stack.Now()); err == nil {
		l.Type, l.PersonID = string(e.Type), e.Person.ID
	} else if l.PersonID == "" {
		l.Type, l.PersonID = queue.Glean(l.Body)
	}
	return l
}

// named returns the stack's queue with the given ARN, or "".
func (q Queue) named(arn string) event.Type {
	for _, t := range queue.All() {
		if strings.HasSuffix(arn, ":"+path.Base(q.stack.QueueURL(t))) {
			return t
		}
	}
	return ""
}

// decode reads body as an event that arrived when l failed. Its own type
// decides, else the queue that l was on.
func (l Letter) decode(body []byte, now time.Time) (event.Event, error) {
	options := event.Options{Arrived: l.FailedAt, Now: now}
	e, err := event.Decode(body, options)
	switch options.Queue = event.Type(l.Queue); options.Queue {
	case event.Onboard, event.Update, event.Offboard, event.AuditSearch:
		if err != nil {
			return event.Decode(body, options)
		}
	}
	return e, err
}
