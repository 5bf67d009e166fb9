package queue

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/aws/aws-sdk-go-v2/service/sqs/types"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

// Letter is a message for the dead-letter queue.
type Letter struct {
	Body    string
	Refusal refusal.Error
}

// DeadLetterSender sends to the dead-letter queue.
type DeadLetterSender struct {
	client *sqs.Client
	url    string
	origin string
	now    func() time.Time
}

// NewDeadLetterSender returns a sender whose letters name origin as their queue.
func NewDeadLetterSender(env function.Env, settings *function.Settings, client *sqs.Client, origin string) DeadLetterSender {
	return DeadLetterSender{client: client, url: settings.Required("DEAD_LETTER_QUEUE_URL"), origin: origin, now: env.Now}
}

const (
	maxDetail = 2000 // characters

	// maxLetterBody leaves room for the attributes in a message of 1 MiB.
	maxLetterBody = 1<<20 - 12<<10
)

// Send puts letters on the queue with their bodies unchanged. A body that SQS
// cannot carry, which only a webhook can be sent, is encoded or cut, and the
// attributes "encoding" and "truncated" say so.
func (d DeadLetterSender) Send(ctx context.Context, letters ...Letter) error {
	entries := make([]types.SendMessageBatchRequestEntry, len(letters))
	for i, letter := range letters {
		attributes := map[string]types.MessageAttributeValue{
			"reason":    attribute(string(letter.Refusal.Reason)),
			"detail":    attribute(letter.Refusal.Detail),
			"queue":     attribute(d.origin),
			"failed_at": attribute(d.now().UTC().Format(time.RFC3339)),
		}
		body := cmp.Or(letter.Body, " ")
		if !utf8.ValidString(body) || strings.ContainsFunc(body, refusedBySQS) {
			body, attributes["encoding"] = base64.StdEncoding.EncodeToString([]byte(body)), attribute("base64")
		}
		if len(body) > maxLetterBody {
			body, attributes["truncated"] = strings.ToValidUTF8(body[:maxLetterBody], ""), attribute("true")
		}
		entries[i] = types.SendMessageBatchRequestEntry{MessageBody: &body, MessageAttributes: attributes}
	}
	_, err := sendAll(ctx, d.client, d.url, entries)
	return err
}

func attribute(text string) types.MessageAttributeValue {
	text = strings.Map(func(r rune) rune {
		if refusedBySQS(r) {
			return utf8.RuneError
		}
		return r
	}, fmt.Sprintf("%.*s", maxDetail, text))
	return types.MessageAttributeValue{DataType: aws.String("String"), StringValue: aws.String(cmp.Or(text, "-"))}
}

func refusedBySQS(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}
