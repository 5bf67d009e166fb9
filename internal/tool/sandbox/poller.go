package sandbox

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/aws/aws-sdk-go-v2/service/sqs/types"

	"github.com/helixprov/helixprov/internal/platform/queue"
)

// pollersPerQueue is the template's default cap on concurrent invocations.
const pollersPerQueue = 2

// poller feeds one queue to its function, as an event source mapping does.
type poller struct {
	*Sandbox
	sqs        *sqs.Client
	url        string
	batchSize  int32
	visibility time.Duration
	invoke     func(context.Context, events.SQSEvent) (events.SQSEventResponse, error)
}

func (s *Sandbox) addPoller(url string, batchSize int32, timeout time.Duration, invoke func(context.Context, events.SQSEvent) (events.SQSEventResponse, error)) {
	s.pollers = append(s.pollers, &poller{s, sqs.NewFromConfig(s.AWS), url, batchSize, visibilityFactor * timeout, invoke})
}

// poll hands at most one batch to the function, and returns its size. It calls
// busy first if there is a batch.
func (p *poller) poll(ctx context.Context, waitSeconds int32, busy func()) (int, error) {
	out, err := p.sqs.ReceiveMessage(ctx, &sqs.ReceiveMessageInput{
		QueueUrl: &p.url, MaxNumberOfMessages: p.batchSize, WaitTimeSeconds: waitSeconds, VisibilityTimeout: forever,
		MessageSystemAttributeNames: []types.MessageSystemAttributeName{types.MessageSystemAttributeNameAll},
	})
	if err != nil {
		return 0, fmt.Errorf("poll %s: %w", p.url, err)
	}
	if len(out.Messages) == 0 {
		return 0, nil
	}
	busy()
	var batch events.SQSEvent
	for _, msg := range out.Messages {
		batch.Records = append(batch.Records, p.record(ctx, msg))
		p.inFlight.hide(p.url, *msg.ReceiptHandle, p.Now().Add(p.visibility), false)
	}
	reply, err := p.invoke(ctx, batch)
	if err != nil {
		return len(batch.Records), nil //nolint:nilerr // the whole batch comes back later
	}

	done := &sqs.DeleteMessageBatchInput{QueueUrl: &p.url}
	for i, msg := range batch.Records {
		if !slices.Contains(reply.BatchItemFailures, events.SQSBatchItemFailure{ItemIdentifier: msg.MessageId}) && p.inFlight.drop(msg.ReceiptHandle) {
			done.Entries = append(done.Entries, types.DeleteMessageBatchRequestEntry{Id: aws.String(strconv.Itoa(i)), ReceiptHandle: &msg.ReceiptHandle})
		}
	}
	if len(done.Entries) > 0 {
		_, err = p.sqs.DeleteMessageBatch(ctx, done)
	}
	return len(batch.Records), err
}

// record is a message as Lambda presents it, with its times by the sandbox's clock.
func (p *poller) record(ctx context.Context, msg types.Message) events.SQSMessage {
	for _, name := range []string{"SentTimestamp", "ApproximateFirstReceiveTimestamp"} {
		if millis, ok := msg.Attributes[name]; ok {
			msg.Attributes[name] = p.clock.translateMillis(millis)
		}
	}
	if p.aged.Load() {
		msg.Attributes["ApproximateReceiveCount"] = strconv.Itoa(maxReceiveCount / 2)
		msg.Attributes["ApproximateFirstReceiveTimestamp"] = strconv.FormatInt(p.Now().AddDate(0, 0, -2).UnixMilli(), 10)
	}
	record := events.SQSMessage{
		MessageId: *msg.MessageId, ReceiptHandle: *msg.ReceiptHandle, Body: aws.ToString(msg.Body),
		Attributes: msg.Attributes, EventSource: "aws:sqs", AWSRegion: Region,
	}
	if p.url == p.IntakeQueueURL {
		record.Body = p.completeNotice(ctx, record.Body, queue.Sent(record))
	}
	return record
}
