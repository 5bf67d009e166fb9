package sandbox

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
)

// Account is what the sandbox says of its AWS account. The zero Account is a sound one.
type Account struct {
	Concurrency int // Lambda's quota; if zero, 1,000

	// Unconfirmed says that the alarms' one subscriber has not followed their link.
	Unconfirmed bool

	// NewToSES says that the account is in SES's own sandbox, and has yet to verify its sender.
	NewToSES bool
}

func (a Account) describeLambda(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	_, _ = fmt.Fprintf(w, `{"AccountLimit":{"ConcurrentExecutions":%d,"UnreservedConcurrentExecutions":%[1]d}}`, cmp.Or(a.Concurrency, 1000))
}

func (a Account) listSubscriptions(w http.ResponseWriter) {
	arn := "arn:aws:sns:" + Region + ":" + account + ":alarms:1"
	if a.Unconfirmed {
		arn = "PendingConfirmation"
	}
	w.Header().Set("Content-Type", "text/xml")
	_, _ = io.WriteString(w, "<ListSubscriptionsByTopicResponse><ListSubscriptionsByTopicResult><Subscriptions><member><SubscriptionArn>"+arn+
		"</SubscriptionArn></member></Subscriptions></ListSubscriptionsByTopicResult></ListSubscriptionsByTopicResponse>")
}
