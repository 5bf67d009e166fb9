// Package stack describes one deployment, on AWS or in a sandbox, to the code
// that works with it from outside.
package stack

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/cloudformation"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/aws/aws-sdk-go-v2/service/sqs/types"
	"github.com/aws/aws-sdk-go-v2/service/sts"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Stack is one deployment.
type Stack struct {
	Name string
	AWS  aws.Config
	Now  func() time.Time

	// InSandbox says that Find was answered by a sandbox, whose time Now then tells.
	InSandbox bool

	Parameters
	Outputs
}

// Find reads a deployed stack's parameters and outputs from CloudFormation.
func Find(ctx context.Context, cfg aws.Config, name string) (Stack, error) {
	out, err := cloudformation.NewFromConfig(cfg).DescribeStacks(ctx, &cloudformation.DescribeStacksInput{StackName: &name})
	if err != nil {
		return Stack{}, fmt.Errorf("find the stack %q in %s: %w", name, cfg.Region, err)
	}
	values := map[string]string{}
	for _, found := range out.Stacks {
		for _, p := range found.Parameters {
			values[aws.ToString(p.ParameterKey)] = aws.ToString(p.ParameterValue)
		}
		for _, o := range found.Outputs {
			values[aws.ToString(o.OutputKey)] = aws.ToString(o.OutputValue)
		}
	}
	s := Stack{Name: name, AWS: cfg, Now: time.Now}
	s.followSandbox(out.ResultMetadata)
	for _, setting := range append(s.Parameters.Settings(), s.Outputs.Settings()...) {
		*setting.Value = values[setting.Key]
	}
	if s.LedgerTable == "" {
		return Stack{}, fmt.Errorf("the stack %q has no output LedgerTable: it is not a helixprov stack, or it is still being created", name)
	}
	return s, nil
}

// Env returns the surroundings that the stack's functions have, with logs
// going to out.
func (s Stack) Env(out io.Writer) function.Env {
	s.TimeZone = cmp.Or(s.TimeZone, DefaultZone)
	variables := map[string]string{"STACK_NAME": s.Name}
	for _, setting := range append(s.Parameters.Settings(), s.Outputs.Settings()...) {
		variables[setting.Variable] = *setting.Value
	}
	return function.Env{AWS: s.AWS, Getenv: func(name string) string { return variables[name] }, Out: out, Now: s.Now}
}

// Ledger returns the stack's ledger.
func (s Stack) Ledger() *ledger.Ledger {
	env := s.Env(io.Discard)
	return ledger.FromEnv(env, env.Settings())
}

// Helix returns a client of the stack's tenant, with the stack's own credentials.
func (s Stack) Helix() (*helix.Client, error) {
	env := s.Env(io.Discard)
	settings := env.Settings()
	return secret.HelixClient(env, settings), settings.Err()
}

// Zone returns the stack's time zone.
func (s Stack) Zone() (*time.Location, error) {
	settings := s.Env(io.Discard).Settings()
	return settings.Zone(), settings.Err()
}

// Caller returns the ARN of whoever is working on the stack, for the history.
func (s Stack) Caller(ctx context.Context) (string, error) {
	out, err := sts.NewFromConfig(s.AWS).GetCallerIdentity(ctx, &sts.GetCallerIdentityInput{})
	if err != nil {
		return "", fmt.Errorf("ask AWS who you are: %w", err)
	}
	return aws.ToString(out.Arn), nil
}

// Audits returns the stack's exports.
func (s Stack) Audits() export.Bucket { return export.NewBucket(s.AWS, s.AuditBucket) }

// QueueURL returns the queue of a type of event.
func (s Stack) QueueURL(t event.Type) string { return s.Env(io.Discard).Getenv(queue.Variable(t)) }

// Send puts bodies on the queue of a type of event, and returns their message ids.
func (s Stack) Send(ctx context.Context, t event.Type, bodies ...string) ([]string, error) {
	return queue.Send(ctx, sqs.NewFromConfig(s.AWS), s.QueueURL(t), bodies...)
}

// Depth is about how many messages a queue has.
type Depth struct {
	Waiting  int `json:"waiting"`
	InFlight int `json:"in_flight"` // being handled, or waiting for a retry
}

// Total is all of the messages.
func (d Depth) Total() int { return d.Waiting + d.InFlight }

// Depth measures the queue at url.
func (s Stack) Depth(ctx context.Context, url string) (Depth, error) {
	const waiting, inFlight = types.QueueAttributeNameApproximateNumberOfMessages, types.QueueAttributeNameApproximateNumberOfMessagesNotVisible
	out, err := sqs.NewFromConfig(s.AWS).GetQueueAttributes(ctx, &sqs.GetQueueAttributesInput{
		QueueUrl: &url, AttributeNames: []types.QueueAttributeName{waiting, inFlight},
	})
	if err != nil {
		return Depth{}, fmt.Errorf("measure the queue %s: %w", url, err)
	}
	var d Depth
	d.Waiting, _ = strconv.Atoi(out.Attributes[string(waiting)])
	d.InFlight, _ = strconv.Atoi(out.Attributes[string(inFlight)])
	return d, nil
}
