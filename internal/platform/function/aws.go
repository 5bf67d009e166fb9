package function

import (
	"context"
	"fmt"
	"io"
	"net/http"

	"github.com/aws/aws-sdk-go-v2/aws"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
)

// LoadAWS reads the usual AWS settings.
func LoadAWS(ctx context.Context, options ...func(*config.LoadOptions) error) (aws.Config, error) {
	cfg, err := config.LoadDefaultConfig(ctx, options...)
	if err != nil {
		return cfg, fmt.Errorf("load the AWS settings: %w", err)
	}
	if cfg.HTTPClient == nil {
		cfg.HTTPClient = awshttp.NewBuildableClient()
	}
	cfg.HTTPClient = PlainBodies{cfg.HTTPClient}
	return cfg, nil
}

// PlainBodies keeps a quick reply from being lost. The SDK closes a request's
// body as soon as the reply begins. If net/http has yet to look for more in it,
// the body's WriteTo fails, where its Read would not, and the connection is cut.
type PlainBodies struct{ aws.HTTPClient }

// Do implements [aws.HTTPClient].
func (c PlainBodies) Do(r *http.Request) (*http.Response, error) {
	plain := *r
	if r.Body != nil && r.Body != http.NoBody {
		plain.Body = struct{ io.ReadCloser }{r.Body}
	}
	return c.HTTPClient.Do(&plain)
}
