package sandbox

import (
	"net/http"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/aws/ratelimit"
	"github.com/aws/aws-sdk-go-v2/aws/retry"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/sivchari/kumo"

	"github.com/helixprov/helixprov/internal/platform/function"
)

// What other programs need to reach a sandbox. The emulator takes any key.
const (
	Region    = "us-east-1"
	AccessKey = "sandbox"
)

// emulator starts kumo, which can run only once in a process, and returns the
// settings that reach it.
var emulator = sync.OnceValue(func() aws.Config {
	return aws.Config{
		Region:       Region,
		Credentials:  credentials.NewStaticCredentialsProvider(AccessKey, AccessKey, ""),
		BaseEndpoint: &kumo.NewServer().URL,
		HTTPClient:   function.PlainBodies{HTTPClient: &http.Client{Transport: emulatorTransport}},
		Retryer: func() aws.Retryer {
			// Pauses between attempts would pass by the real clock.
			return retry.NewStandard(func(o *retry.StandardOptions) {
				o.Backoff = retry.BackoffDelayerFunc(func(int, error) (time.Duration, error) { return 0, nil })
				o.RateLimiter = ratelimit.None
			})
		},
	}
})

var emulatorTransport = &secretsMender{Transport: &http.Transport{MaxIdleConnsPerHost: 256}, proposed: map[secretVersion]string{}}
