// Package dlq reads and empties a stack's dead-letter queue.
//
// SQS shows a message only by hiding it from others. Whatever this package
// receives and does not delete, it shows again before it returns.
package dlq

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/aws/aws-sdk-go-v2/service/sqs/types"

	"github.com/helixprov/helixprov/internal/admin/stack"
)

// hideSeconds is also how long letters stay hidden if this process is killed.
const hideSeconds = 300

// Queue is one stack's dead-letter queue.
type Queue struct {
	// Progress, if set, is called with the number of letters read so far.
	Progress func(letters int)

	stack    stack.Stack
	sqs      *sqs.Client
	replayed *replayed
}

// Open returns the dead-letter queue of s.
func Open(s stack.Stack) Queue {
	return Queue{stack: s, sqs: sqs.NewFromConfig(s.AWS), replayed: &replayed{sent: map[string]bool{}}}
}

// List returns the letters by reason, and oldest first within each.
func (q Queue) List(ctx context.Context) ([]Letter, error) {
	var letters []Letter
	err := q.Each(ctx, func(l Letter) (bool, error) {
		letters = append(letters, l)
		return false, nil
	})
	return letters, err
}

// Each visits the letters in the order of List, and deletes those for which
// visit returns true. It stops at the first error.
func (q Queue) Each(ctx context.Context, visit func(Letter) (remove bool, err error)) (err error) {
	held := map[string]Letter{}
	// A call that is cancelled half-way would leave messages hidden.
	steady := context.WithoutCancel(ctx)
	defer func() { err = errors.Join(err, q.show(steady, slices.Collect(maps.Values(held)))) }()

	for known := -1; len(held) > known && ctx.Err() == nil; {
		known = len(held)
		if err := q.receive(steady, held); err != nil {
			return fmt.Errorf("read the dead-letter queue: %w", err)
		}
	}
	for _, l := range slices.SortedFunc(maps.Values(held), func(a, b Letter) int {
		return cmp.Or(cmp.Compare(a.Reason, b.Reason), a.FailedAt.Compare(b.FailedAt), cmp.Compare(a.PersonID, b.PersonID), cmp.Compare(a.ID, b.ID))
	}) {
		if ctx.Err() != nil {
			break
		}
		remove, err := visit(l)
		if remove && err == nil {
			_, err = q.sqs.DeleteMessage(steady, &sqs.DeleteMessageInput{QueueUrl: &q.stack.DeadLetterQueueURL, ReceiptHandle: &l.receipt})
		}
		if err != nil {
			return err
		}
		if remove {
			delete(held, l.ID)
		}
	}
	return ctx.Err()
}

func (q Queue) receive(ctx context.Context, held map[string]Letter) error {
	in := &sqs.ReceiveMessageInput{
		QueueUrl: &q.stack.DeadLetterQueueURL, MaxNumberOfMessages: 10, VisibilityTimeout: hideSeconds, MessageAttributeNames: []string{"All"},
		MessageSystemAttributeNames: []types.MessageSystemAttributeName{types.MessageSystemAttributeNameAll},
	}
	// On AWS, only a poll that waits asks all of the queue's servers.
	if !strings.HasPrefix(aws.ToString(q.stack.AWS.BaseEndpoint), "http://127.0.0.1:") {
		in.WaitTimeSeconds = 2
	}
	// A silent second try would leave out the letters of a reply that was lost.
	out, err := q.sqs.ReceiveMessage(ctx, in, func(o *sqs.Options) { o.Retryer = aws.NopRetryer{} })
	if err != nil {
		return fmt.Errorf("%w (if the reply was lost, some letters stay hidden for %d seconds)", err, hideSeconds)
	}
	for _, msg := range out.Messages {
		held[aws.ToString(msg.MessageId)] = q.letter(msg)
	}
	if q.Progress != nil {
		q.Progress(len(held))
	}
	return nil
}

func (q Queue) show(ctx context.Context, letters []Letter) error {
	var failure error
	for batch := range slices.Chunk(letters, 10) {
		in := &sqs.ChangeMessageVisibilityBatchInput{QueueUrl: &q.stack.DeadLetterQueueURL}
		for i, l := range batch {
			in.Entries = append(in.Entries, types.ChangeMessageVisibilityBatchRequestEntry{Id: aws.String(strconv.Itoa(i)), ReceiptHandle: &l.receipt})
		}
		out, err := q.sqs.ChangeMessageVisibilityBatch(ctx, in)
		if err == nil && len(out.Failed) > 0 {
			err = errors.New(aws.ToString(out.Failed[0].Code))
		}
		if err != nil {
			failure = fmt.Errorf("some dead letters stay hidden for %d seconds: %w", hideSeconds, err)
		}
	}
	return failure
}

// Watch returns a function that looks for the letter with the given body. It
// reads the queue only when its depth has changed.
func (q Queue) Watch(body string) func(context.Context) (*Letter, error) {
	seen := 0
	return func(ctx context.Context) (*Letter, error) {
		depth, err := q.stack.Depth(ctx, q.stack.DeadLetterQueueURL)
		if err != nil || depth.Total() == seen {
			return nil, err
		}
		seen = depth.Total()
		letters, err := q.List(ctx)
		if i := slices.IndexFunc(letters, func(l Letter) bool { return l.Body == body }); i >= 0 {
			return &letters[i], nil
		}
		return nil, err
	}
}
