package gateway

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/aws/aws-lambda-go/events"
)

// MaxReply is the largest body that [Serve] can send. In base64, it is within Lambda's 6 MB.
const MaxReply = 4 << 20

// Serve puts an ordinary handler behind the HTTP API. The request's Host is the API's own name, and never the caller's word.
func Serve(handler http.Handler) Handler {
	return func(ctx context.Context, in events.APIGatewayV2HTTPRequest) (events.APIGatewayV2HTTPResponse, error) {
		r, err := requestOf(ctx, in)
		if err != nil {
			return events.APIGatewayV2HTTPResponse{StatusCode: http.StatusBadRequest}, nil //nolint:nilerr // the fault is the caller's
		}
		w := &reply{header: http.Header{}}
		if handler.ServeHTTP(w, r); w.body.Len() > MaxReply {
			return events.APIGatewayV2HTTPResponse{}, fmt.Errorf("a reply of %d bytes is too large", w.body.Len())
		}
		out := events.APIGatewayV2HTTPResponse{
			StatusCode: cmp.Or(w.status, http.StatusOK), Headers: map[string]string{}, Cookies: w.header.Values("Set-Cookie"),
			Body: base64.StdEncoding.EncodeToString(w.body.Bytes()), IsBase64Encoded: true,
		}
		w.header.Del("Set-Cookie")
		for name, values := range w.header {
			out.Headers[name] = strings.Join(values, ", ")
		}
		return out, nil
	}
}

func requestOf(ctx context.Context, in events.APIGatewayV2HTTPRequest) (*http.Request, error) {
	call, err := Read(in)
	if err != nil {
		return nil, err
	}
	r, err := http.NewRequestWithContext(ctx, in.RequestContext.HTTP.Method, "/", bytes.NewReader(call.Body))
	if err != nil {
		return nil, err
	}
	// The API may have decoded the path already, so one that does not decode is taken as it is.
	if r.URL.Path, err = url.PathUnescape(in.RawPath); err != nil {
		r.URL.Path = in.RawPath
	}
	r.URL.RawQuery, r.Host, r.Header = in.RawQueryString, in.RequestContext.DomainName, call.Header
	if len(in.Cookies) > 0 {
		r.Header.Set("Cookie", strings.Join(in.Cookies, "; "))
	}
	return r, nil
}

// reply is an [http.ResponseWriter] that keeps all that it is given.
type reply struct {
	status int
	header http.Header
	body   bytes.Buffer
}

func (w *reply) Header() http.Header            { return w.header }
func (w *reply) WriteHeader(status int)         { w.status = cmp.Or(w.status, status) }
func (w *reply) Write(data []byte) (int, error) { return w.body.Write(data) }
