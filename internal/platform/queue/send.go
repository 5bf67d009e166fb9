// Package queue sends to SQS, and settles the messages that a function receives.
package queue

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/aws/aws-sdk-go-v2/service/sqs/types"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/pkg/event"
)

const (
	maxBatchMessages = 10
	maxBatchBytes    = 256 << 10
	parallelBatches  = 8
)

// URLs are the addresses of the queues, by the type of event that they carry.
type URLs map[event.Type]string

// Intake names the queue of the intake function, which carries no events.
const Intake event.Type = "intake"

// All returns the queues that functions consume.
func All() []event.Type {
	return []event.Type{event.Onboard, event.Update, event.Offboard, event.AuditSearch, Intake}
}

// Variable names the environment variable with the URL of t's queue.
func Variable(t event.Type) string {
	return strings.ToUpper(strings.TrimSuffix(string(t), "-search")) + "_QUEUE_URL"
}

// URLsFrom reads the URLs of the given queues from settings.
func URLsFrom(settings *function.Settings, of ...event.Type) URLs {
	urls := URLs{}
	for _, t := range of {
		urls[t] = settings.Required(Variable(t))
	}
	return urls
}

// Send puts JSON bodies on a queue and returns their message ids. After an
// error, those with an id are on the queue, and others may be if a reply was lost.
func Send(ctx context.Context, client *sqs.Client, url string, bodies ...string) ([]string, error) {
	entries := make([]types.SendMessageBatchRequestEntry, len(bodies))
	for i, body := range bodies {
		entries[i].MessageBody = aws.String(escapeNoncharacters.Replace(body))
	}
	return sendAll(ctx, client, url, entries)
}

// These two are the only characters that JSON allows as they are and SQS does not.
var escapeNoncharacters = strings.NewReplacer("\uFFFE", `\ufffe`, "\uFFFF", `\uffff`)

func sendAll(ctx context.Context, client *sqs.Client, url string, entries []types.SendMessageBatchRequestEntry) ([]string, error) {
	ids := make([]string, len(entries))
	var group errgroup.Group
	group.SetLimit(parallelBatches)
	for from := 0; from < len(entries); {
		to, size := from+1, len(*entries[from].MessageBody)
		for ; to < len(entries) && to-from < maxBatchMessages; to++ {
			if size += len(*entries[to].MessageBody); size > maxBatchBytes {
				break
			}
		}
		batch, batchIDs := entries[from:to], ids[from:to]
		group.Go(func() error { return sendBatch(ctx, client, url, batch, batchIDs) })
		from = to
	}
	return ids, group.Wait()
}

func sendBatch(ctx context.Context, client *sqs.Client, url string, batch []types.SendMessageBatchRequestEntry, ids []string) error {
	for i := range batch {
		batch[i].Id = aws.String(strconv.Itoa(i))
	}
	if err := ctx.Err(); err != nil {
		return fmt.Errorf("send to %s: %w", url, err)
	}
	// A call that is cancelled half-way may have been carried out, and nobody would know.
	steady := context.WithoutCancel(ctx)
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		steady, cancel = context.WithDeadline(steady, deadline)
		defer cancel()
	}
	out, err := client.SendMessageBatch(steady, &sqs.SendMessageBatchInput{QueueUrl: &url, Entries: batch})
	if err != nil {
		return fmt.Errorf("send to %s: %w", url, err)
	}
	for _, sent := range out.Successful {
		if i, err := strconv.Atoi(aws.ToString(sent.Id)); err == nil && i >= 0 && i < len(ids) {
			ids[i] = aws.ToString(sent.MessageId)
		}
	}
	// Single entries can fail in a call that succeeds.
	if len(out.Successful) != len(batch) {
		code := "no reason given"
		if len(out.Failed) > 0 {
			code = aws.ToString(out.Failed[0].Code)
		}
		return fmt.Errorf("send to %s: SQS took %d of %d messages: %s", url, len(out.Successful), len(batch), code)
	}
	return nil
}
