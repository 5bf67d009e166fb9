package function_test

import (
	"errors"
	"io"
	"net/http"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/function"
)

// lateReader is a transport that looks at a request's body only after the call.
type lateReader struct{ body io.Reader }

func (l *lateReader) Do(r *http.Request) (*http.Response, error) {
	l.body = r.Body
	return nil, errors.New("not sent")
}

func TestABodyThatTheSDKHasClosedEndsWithoutAnError(t *testing.T) {
	var transport lateReader
	client := sqs.NewFromConfig(aws.Config{Region: "test", HTTPClient: function.PlainBodies{HTTPClient: &transport}, RetryMaxAttempts: 1})
	_, _ = client.ListQueues(t.Context(), &sqs.ListQueuesInput{})
	if _, err := io.Copy(io.Discard, transport.body); err != nil {
		t.Error(err)
	}
}
