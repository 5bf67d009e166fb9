package doctor

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/eventbridge"
	"github.com/aws/aws-sdk-go-v2/service/lambda"
	"github.com/aws/aws-sdk-go-v2/service/sns"

	"github.com/helixprov/helixprov/internal/admin/stack"
)

// otherCopies are the copies that may run beside the workers': three each of intake and
// the audit with their schedules, one of release, and a few of the webhook.
const otherCopies = 12

func (d Doctor) concurrency(ctx context.Context, s stack.Stack) {
	const name = "concurrency"
	out, err := lambda.NewFromConfig(s.AWS).GetAccountSettings(ctx, &lambda.GetAccountSettingsInput{})
	if err != nil || out.AccountLimit == nil {
		d.warn(name, fmt.Sprintf("could not be read: %v", err), getAccess)
		return
	}
	each, _ := strconv.Atoi(cmp.Or(s.HelixConcurrency, "2"))
	free := cmp.Or(out.AccountLimit.UnreservedConcurrentExecutions, &out.AccountLimit.ConcurrentExecutions)
	detail := fmt.Sprintf("the account lets %d functions run at once, and the stack can need %d", *free, 3*each+otherCopies)
	if int(*free) < 3*each+otherCopies {
		d.warn(name, detail, "In Service Quotas, ask for more of Lambda's concurrent executions. Until then a large import can make the webhook fail.")
	} else {
		d.ok(name, "%s", detail)
	}
}

func (d Doctor) subscribers(ctx context.Context, s stack.Stack) {
	const name = "alarms"
	confirmed, pending := 0, 0
	for pages := sns.NewListSubscriptionsByTopicPaginator(sns.NewFromConfig(s.AWS), &sns.ListSubscriptionsByTopicInput{TopicArn: &s.AlarmTopicARN}); pages.HasMorePages(); {
		page, err := pages.NextPage(ctx)
		if err != nil {
			d.warn(name, fmt.Sprintf("their subscribers could not be read: %v", err), getAccess)
			return
		}
		for _, subscription := range page.Subscriptions {
			if arn := aws.ToString(subscription.SubscriptionArn); strings.HasPrefix(arn, "arn:") {
				confirmed++
			} else if arn != "Deleted" {
				pending++
			}
		}
	}
	switch {
	case confirmed > 0:
		d.ok(name, "confirmed subscribers: %d", confirmed)
	case pending > 0:
		d.warn(name, "reach nobody: the subscription is not confirmed", "Follow the link in the message from AWS Notifications.")
	default:
		d.warn(name, "reach nobody: their topic has no subscriber", "Set the parameter AlarmEmail, or subscribe a pager to the output AlarmTopicArn.")
	}
}

// eventBus matters because PutEvents takes events for a bus that does not exist, and drops them.
func (d Doctor) eventBus(ctx context.Context, s stack.Stack) {
	if s.EventBusName == "" {
		return
	}
	_, err := eventbridge.NewFromConfig(s.AWS).DescribeEventBus(ctx, &eventbridge.DescribeEventBusInput{Name: &s.EventBusName})
	if !d.failed("event bus", err, getAccess+" Then send what was lost with 'helixprov notify --from DATE'.") {
		d.ok("event bus", "%s exists", s.EventBusName)
	}
}
