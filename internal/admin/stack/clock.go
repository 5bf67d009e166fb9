package stack

import (
	"net/http"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	awsmiddleware "github.com/aws/aws-sdk-go-v2/aws/middleware"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/smithy-go/middleware"
	smithyhttp "github.com/aws/smithy-go/transport/http"
)

// ClockHeader is how a sandbox says, in each reply that stands in for AWS's, how far its clock is
// ahead of the machine's. Unlike an output or a variable, nobody can give it to a deployed stack.
const ClockHeader = "Helixprov-Sandbox-Ahead"

// followSandbox gives s the clock of the sandbox that described it, if one did.
func (s *Stack) followSandbox(described middleware.Metadata) {
	reply, ok := awsmiddleware.GetRawResponse(described).(*smithyhttp.Response)
	if !ok {
		return
	}
	ahead, err := time.ParseDuration(reply.Header.Get(ClockHeader))
	if err != nil {
		return
	}
	clock := &sandboxClock{client: s.AWS.HTTPClient, ahead: ahead}
	if clock.client == nil {
		clock.client = awshttp.NewBuildableClient()
	}
	s.InSandbox, s.Now, s.AWS.HTTPClient = true, clock.now, clock
}

// sandboxClock is set by every reply, since time can pass while a command waits.
type sandboxClock struct {
	client aws.HTTPClient

	mu    sync.Mutex
	ahead time.Duration
}

func (c *sandboxClock) now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Now().Round(0).Add(c.ahead)
}

// Do implements [aws.HTTPClient].
func (c *sandboxClock) Do(r *http.Request) (*http.Response, error) {
	resp, err := c.client.Do(r)
	if err != nil {
		return resp, err
	}
	if ahead, err := time.ParseDuration(resp.Header.Get(ClockHeader)); err == nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.ahead = max(c.ahead, ahead) // replies can overtake each other
	}
	return resp, nil
}
