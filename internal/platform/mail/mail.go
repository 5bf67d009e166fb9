// Package mail sends short notices through Amazon SES.
//
// A [Message] is plain values, from which both a text and an HTML body are made. Whatever
// it is given stays text: no value can add markup, a header or a line of its own.
package mail

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/sesv2"
	"github.com/aws/aws-sdk-go-v2/service/sesv2/types"
	"github.com/aws/smithy-go"
)

// Sender sends from one address.
type Sender struct {
	client *sesv2.Client
	from   string
}

// NewSender returns a sender from an address that SES has verified.
func NewSender(cfg aws.Config, from string) Sender { return Sender{sesv2.NewFromConfig(cfg), from} }

// Send hands m to SES, for up to 50 addresses. Its error names none of them, and so can be logged.
func (s Sender) Send(ctx context.Context, to []string, m Message) error {
	html, err := m.html()
	if err != nil {
		return fmt.Errorf("write a mail: %w", err)
	}
	content := func(text string) *types.Content { return &types.Content{Data: &text, Charset: aws.String("UTF-8")} }
	_, err = s.client.SendEmail(ctx, &sesv2.SendEmailInput{
		FromEmailAddress: &s.from, Destination: &types.Destination{ToAddresses: to},
		Content: &types.EmailContent{Simple: &types.Message{
			Subject: content(oneLine(m.Subject)), Body: &types.Body{Text: content(m.text()), Html: content(html)},
		}},
	})
	if refusal, ok := errors.AsType[smithy.APIError](err); ok { // its own words quote addresses
		return fmt.Errorf("send a mail: SES answered %s", refusal.ErrorCode())
	}
	if err != nil {
		return fmt.Errorf("send a mail: %w", err)
	}
	return nil
}

// Addresses splits a list with commas between.
func Addresses(list string) []string { return strings.Fields(strings.ReplaceAll(list, ",", " ")) }
