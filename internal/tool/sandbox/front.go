package sandbox

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/aws/aws-lambda-go/events"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/scimserver"
	"github.com/helixprov/helixprov/internal/source/hrhook"
)

// ScimRoute is the route of the scim function.
const ScimRoute = "ANY " + scimserver.Path + "/{proxy+}"

// Routes returns the routes of the webhook function.
func Routes() []string {
	routes := []string{"POST /events"}
	for _, name := range hrhook.Names() {
		routes = append(routes, "POST /hooks/"+name)
	}
	return routes
}

// maxPayload is Lambda's limit on a request.
const maxPayload = 6 << 20

// listen serves the HTTP API and, on all other paths, AWS.
func (s *Sandbox) listen(ctx context.Context) error {
	target, err := url.Parse(*s.AWS.BaseEndpoint)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(s.cfg.Port)))
	if err != nil {
		return err
	}
	s.Endpoint = "http://" + listener.Addr().String()
	s.WebhookURL, s.ScimURL = s.Endpoint+"/events", s.Endpoint+scimserver.Path

	emulated := httputil.NewSingleHostReverseProxy(target)
	emulated.Transport = emulatorTransport
	emulated.ErrorHandler = func(w http.ResponseWriter, _ *http.Request, err error) {
		http.Error(w, err.Error(), http.StatusBadGateway)
	}
	emulated.ModifyResponse = s.clock.translateSent
	mux := http.NewServeMux()
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set(stack.ClockHeader, s.clock.offset().String())
		switch signed := r.Header.Get("Authorization"); {
		case strings.Contains(signed, "/cloudformation/"):
			s.describeStack(w, r)
		case strings.Contains(signed, "/lambda/"):
			s.cfg.Account.describeLambda(w)
		case strings.Contains(signed, "/sns/"):
			s.cfg.Account.listSubscriptions(w)
		case strings.Contains(signed, "/ses/"):
			s.answerSES(w, r)
		default:
			// Otherwise a quick reply closes the request's body under the proxy.
			_ = http.NewResponseController(w).EnableFullDuplex()
			emulated.ServeHTTP(w, r)
		}
	})
	mux.HandleFunc("POST "+PortalPath, s.changePortal)
	mux.Handle("POST "+AdvancePath, s.advancer(ctx))
	for _, route := range Routes() {
		mux.Handle(route, gateway{route, s.functions.webhook})
	}
	mux.Handle(scimserver.Path+"/", gateway{ScimRoute, s.functions.scim})
	s.front = &http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = s.front.Serve(listener) }() // it ends with Close
	return nil
}

// admits reports whether a request may control the sandbox, and answers it if not.
func (s *Sandbox) admits(w http.ResponseWriter, r *http.Request) bool {
	ok := r.Header.Get("Authorization") == "Bearer "+s.Keys.BearerToken
	if !ok {
		http.Error(w, "WEBHOOK_BEARER_TOKEN is not this sandbox's", http.StatusUnauthorized)
	}
	return ok
}

// gateway passes the requests of one route to its function, as an HTTP API does.
type gateway struct {
	route    string
	function *apiLambda
}

func (g gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxPayload))
	if err != nil {
		http.Error(w, `{"message":"Request Entity Too Large"}`, http.StatusRequestEntityTooLarge)
		return
	}
	in := events.APIGatewayV2HTTPRequest{Version: "2.0", RouteKey: g.route, RawPath: r.URL.EscapedPath(), RawQueryString: r.URL.RawQuery, Headers: map[string]string{}, Body: string(body)}
	in.RequestContext.RequestID, in.RequestContext.DomainName, in.RequestContext.HTTP.Method = rand.Text()[:16], r.Host, r.Method
	r.Header.Set("X-Forwarded-Proto", "http")
	for _, cookie := range r.Cookies() {
		in.Cookies = append(in.Cookies, cookie.String())
	}
	r.Header.Del("Cookie")
	for name, values := range r.Header {
		in.Headers[strings.ToLower(name)] = strings.Join(values, ",")
	}
	if !utf8.Valid(body) || !strings.Contains(in.Headers["content-type"], "json") {
		in.Body, in.IsBase64Encoded = base64.StdEncoding.EncodeToString(body), true
	}
	out, err := g.function.invoke(r.Context(), in)
	if err != nil {
		http.Error(w, `{"message":"Internal Server Error"}`, http.StatusInternalServerError)
		return
	}
	for name, value := range out.Headers {
		w.Header().Set(name, value)
	}
	w.Header()["Set-Cookie"] = out.Cookies
	w.WriteHeader(out.StatusCode)
	reply := io.Reader(strings.NewReader(out.Body))
	if out.IsBase64Encoded {
		reply = base64.NewDecoder(base64.StdEncoding, reply)
	}
	_, _ = io.Copy(w, reply)
}

// describeStack answers the one CloudFormation call that finds a stack.
func (s *Sandbox) describeStack(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxPayload)
	escape := func(text string) string {
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(text))
		return escaped.String()
	}
	w.Header().Set("Content-Type", "text/xml")
	if name := r.FormValue("StackName"); r.FormValue("Action") != "DescribeStacks" || name != s.Name && name != Alias {
		w.WriteHeader(http.StatusBadRequest)
		_, _ = io.WriteString(w, "<ErrorResponse><Error><Code>ValidationError</Code><Message>This sandbox has only the stack "+Alias+"</Message></Error></ErrorResponse>")
		return
	}
	var parameters, outputs strings.Builder
	for _, p := range s.Parameters.Settings() {
		fmt.Fprintf(&parameters, "<member><ParameterKey>%s</ParameterKey><ParameterValue>%s</ParameterValue></member>", p.Key, escape(*p.Value))
	}
	for _, o := range s.Outputs.Settings() {
		fmt.Fprintf(&outputs, "<member><OutputKey>%s</OutputKey><OutputValue>%s</OutputValue></member>", o.Key, escape(*o.Value))
	}
	_, _ = fmt.Fprintf(w, "<DescribeStacksResponse><DescribeStacksResult><Stacks><member><StackName>%s</StackName><StackStatus>CREATE_COMPLETE</StackStatus>"+
		"<Parameters>%s</Parameters><Outputs>%s</Outputs></member></Stacks></DescribeStacksResult></DescribeStacksResponse>", s.Name, &parameters, &outputs)
}

// Alias is a stack name that every sandbox answers to.
const Alias = "sandbox"

// Post sends a signed webhook, and returns the status and body of the reply.
func (s *Sandbox) Post(ctx context.Context, body string) (int, string, error) {
	signer, err := standardwebhooks.NewWebhook(s.Keys.SigningSecret)
	if err != nil {
		return 0, "", err
	}
	// Signatures are checked by the real clock.
	id, now := "msg_"+rand.Text(), time.Now()
	signature, err := signer.Sign(id, now, []byte(body))
	if err != nil {
		return 0, "", err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, s.WebhookURL, bytes.NewBufferString(body))
	if err != nil {
		return 0, "", err
	}
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set(standardwebhooks.HeaderWebhookID, id)
	req.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	req.Header.Set(standardwebhooks.HeaderWebhookSignature, signature)
	return s.do(req)
}

// AskScim sends a request such as "GET /Users" with the token, and returns the status and body of the reply.
func (s *Sandbox) AskScim(ctx context.Context, request, body string) (int, string, error) {
	method, path, _ := strings.Cut(request, " ")
	req, err := http.NewRequestWithContext(ctx, method, s.ScimURL+path, strings.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	req.Header.Set("Content-Type", "application/scim+json")
	req.Header.Set("Authorization", "Bearer "+s.ScimToken)
	return s.do(req)
}

func (s *Sandbox) do(req *http.Request) (int, string, error) {
	resp, err := s.AWS.HTTPClient.Do(req)
	if err != nil {
		return 0, "", err
	}
	defer func() { _ = resp.Body.Close() }()
	reply, err := io.ReadAll(resp.Body)
	return resp.StatusCode, string(reply), err
}
