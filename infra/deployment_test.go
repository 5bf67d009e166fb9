//go:build check

package infra_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/kms"
	kmstypes "github.com/aws/aws-sdk-go-v2/service/kms/types"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	s3types "github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	sqstypes "github.com/aws/aws-sdk-go-v2/service/sqs/types"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// deployment is the template's resources in moto, and its built functions under
// AWS's runtime interface emulator.
type deployment struct {
	stack.Stack
	t      *testing.T
	portal *helixtest.Server

	values  map[string]string // of the template's references
	lambdas map[string]string // addresses, by function

	mu          sync.Mutex // moto is not safe for concurrent transactions
	expressions []string   // that moto has accepted
}

func deploy(t *testing.T, parameters map[string]string) *deployment {
	d := &deployment{t: t, portal: helixtest.NewServer(helixtest.Config{}), values: parameters, lambdas: map[string]string{}}
	t.Cleanup(d.portal.Close)
	d.Stack = stack.Stack{Name: "check", Now: time.Now, AWS: d.motoConfig()}
	d.values["AWS::StackName"], d.values["HelixUrl"] = d.Name, d.portal.URL
	for name, p := range template.Parameters {
		d.values[name] = cmp.Or(d.values[name], aws.ToString(p.Default))
	}
	d.createResources()
	for _, setting := range append(d.Parameters.Settings(), d.Outputs.Settings()...) {
		*setting.Value = infratest.Expand(cmp.Or(template.Outputs[setting.Key].Value, "${"+setting.Key+"}"), d.values)
	}
	d.startFunctions()
	return d
}

func (d *deployment) motoConfig() aws.Config {
	return aws.Config{
		Region: "us-east-1", BaseEndpoint: new(d.startMoto()), Credentials: credentials.NewStaticCredentialsProvider("none", "none", ""),
		HTTPClient: function.PlainBodies{HTTPClient: http.DefaultClient},
	}
}

func (d *deployment) freeAddress() string {
	listener := must(new(net.ListenConfig).Listen(d.t.Context(), "tcp", "127.0.0.1:0"))
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

// serve starts a server with only the given variables, and waits until it listens.
func (d *deployment) serve(address string, env []string, program string, args ...string) {
	var output bytes.Buffer
	cmd := exec.CommandContext(d.t.Context(), program, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append([]string{"AWS_EC2_METADATA_DISABLED=true"}, env...), &output, &output
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGTERM) }, 10*time.Second
	if err := cmd.Start(); err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(func() {
		if _ = cmd.Wait(); d.t.Failed() {
			d.t.Logf("%s:\n%s", cmd, &output)
		}
	})
	for range 2400 {
		if conn, err := new(net.Dialer).DialContext(d.t.Context(), "tcp", address); err == nil {
			_ = conn.Close()
			return
		}
		time.Sleep(50 * time.Millisecond)
	}
	d.t.Fatalf("%s does not listen", program)
}

func (d *deployment) startMoto() (endpoint string) {
	address := d.freeAddress()
	host, port, _ := net.SplitHostPort(address)
	d.serve(address, nil, tool(d.t, "MOTO"), "-H", host, "-p", port)
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: address})
	proxy.Transport = infratest.Tap{Next: http.DefaultTransport.RoundTrip, See: func(c infratest.Call) {
		if c.Status == http.StatusOK {
			d.expressions = append(d.expressions, c.Expressions()...)
		}
	}}
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		d.mu.Lock()
		defer d.mu.Unlock()
		r.Body = io.NopCloser(bytes.NewReader(must(io.ReadAll(r.Body))))
		proxy.ServeHTTP(w, r)
	}))
	d.t.Cleanup(front.Close)
	return front.URL
}

func (d *deployment) createResources() {
	ctx := d.t.Context()
	for id, p := range template.OfType("AWS::DynamoDB::Table") {
		d.values[id] = *must(dynamodb.NewFromConfig(d.AWS).CreateTable(ctx, p.Table(id))).TableDescription.TableName
	}
	createQueue := func(id string, attributes map[string]string) {
		d.values[id] = *must(sqs.NewFromConfig(d.AWS).CreateQueue(ctx, &sqs.CreateQueueInput{QueueName: &id, Attributes: attributes})).QueueUrl
		d.values[id+".Arn"] = "arn:aws:sqs:us-east-1:123456789012:" + id
	}
	createQueue("DeadLetterQueue", nil)
	for id, p := range template.OfType("AWS::SQS::Queue") {
		if redrive := p.RedrivePolicy; redrive.Target != "" {
			createQueue(id, map[string]string{
				"VisibilityTimeout": strconv.Itoa(p.VisibilityTimeout),
				"RedrivePolicy":     fmt.Sprintf(`{"deadLetterTargetArn":%q,"maxReceiveCount":%d}`, infratest.Expand(redrive.Target, d.values), redrive.MaxReceives),
			})
		}
	}
	for id, p := range template.OfType("AWS::S3::Bucket") {
		d.values[id] = strings.ToLower(id)
		must(export.NewS3(d.AWS).CreateBucket(ctx, &s3.CreateBucketInput{Bucket: new(d.values[id])}))
		versioned := &s3types.VersioningConfiguration{Status: s3types.BucketVersioningStatusEnabled}
		must(export.NewS3(d.AWS).PutBucketVersioning(ctx, &s3.PutBucketVersioningInput{Bucket: new(d.values[id]), VersioningConfiguration: versioned}))
		for _, n := range p.Notifications.Queues {
			to := s3types.QueueConfiguration{QueueArn: new(infratest.Expand(n.Queue, d.values)), Events: []s3types.Event{s3types.Event(n.Event)}}
			must(export.NewS3(d.AWS).PutBucketNotificationConfiguration(ctx, &s3.PutBucketNotificationConfigurationInput{
				Bucket: new(d.values[id]), NotificationConfiguration: &s3types.NotificationConfiguration{QueueConfigurations: []s3types.QueueConfiguration{to}},
			}))
		}
	}
	for id, p := range template.OfType("AWS::KMS::Key") {
		in := &kms.CreateKeyInput{KeySpec: kmstypes.KeySpec(p.KeySpec), KeyUsage: kmstypes.KeyUsageType(p.KeyUsage)}
		d.values[id+".Arn"] = *must(kms.NewFromConfig(d.AWS).CreateKey(ctx, in)).KeyMetadata.Arn
	}
	for id, value := range map[string]string{"HelixSecretArn": sandbox.HelixSecret(d.portal.Credentials()), "WebhookSecret": `{"bearer_token":"token"}`, "ScimSecret": `{"bearer_token":"token"}`} {
		d.values[id] = *must(secretsmanager.NewFromConfig(d.AWS).CreateSecret(ctx, &secretsmanager.CreateSecretInput{Name: &id, SecretString: &value})).ARN
	}
}

func (d *deployment) startFunctions() {
	dir := d.t.TempDir()
	run(d.t, "..", "CGO_ENABLED=0", "go", "build", "-trimpath", "-tags", "lambda.norpc", "-o", dir+string(os.PathSeparator), "./functions/...")
	for name, f := range template.Functions() {
		env := []string{
			"AWS_ENDPOINT_URL=" + *d.AWS.BaseEndpoint, "AWS_REGION=us-east-1", "AWS_ACCESS_KEY_ID=none", "AWS_SECRET_ACCESS_KEY=none",
			"AWS_LAMBDA_FUNCTION_TIMEOUT=" + strconv.Itoa(f.Timeout),
		}
		for variable, value := range f.Environment.Variables {
			env = append(env, variable+"="+infratest.Expand(value, d.values))
		}
		d.lambdas[name] = d.freeAddress()
		d.serve(d.lambdas[name], env, tool(d.t, "RIE"),
			"--runtime-interface-emulator-address", d.lambdas[name], "--runtime-api-address", d.freeAddress(), filepath.Join(dir, name))
	}
}

func (d *deployment) invoke(name string, payload, reply any) {
	d.t.Helper()
	address := "http://" + d.lambdas[name] + "/2015-03-31/functions/function/invocations"
	resp, err := http.DefaultClient.Do(must(http.NewRequestWithContext(d.t.Context(), http.MethodPost, address, bytes.NewReader(must(json.Marshal(payload))))))
	if err != nil {
		d.t.Fatal(err)
	}
	defer func() { _ = resp.Body.Close() }()
	if body := must(io.ReadAll(resp.Body)); bytes.Contains(body, []byte("errorMessage")) || json.Unmarshal(body, reply) != nil {
		d.t.Fatalf("%s answered %s", name, body)
	}
}

// settle runs release, and feeds each queue to its function, until all is quiet.
func (d *deployment) settle() {
	d.t.Helper()
	client := sqs.NewFromConfig(d.AWS)
	for busy := true; busy; {
		busy = false
		d.invoke("release", struct{}{}, new(any))
		for name, f := range template.Functions() {
			source := f.Trigger("SQS").Properties
			if source.Queue == "" {
				continue
			}
			url := d.values[infratest.ID(source.Queue)]
			var batch events.SQSEvent
			for _, m := range must(client.ReceiveMessage(d.t.Context(), &sqs.ReceiveMessageInput{
				QueueUrl: &url, MaxNumberOfMessages: int32(source.BatchSize), MessageSystemAttributeNames: []sqstypes.MessageSystemAttributeName{"All"},
			})).Messages {
				batch.Records = append(batch.Records, events.SQSMessage{MessageId: *m.MessageId, ReceiptHandle: *m.ReceiptHandle, Body: *m.Body, Attributes: m.Attributes})
			}
			if len(batch.Records) == 0 {
				continue
			}
			var reply events.SQSEventResponse
			if d.invoke(name, batch, &reply); len(reply.BatchItemFailures) > 0 {
				d.t.Fatalf("%s failed on %v", name, reply.BatchItemFailures)
			}
			for _, m := range batch.Records {
				must(client.DeleteMessage(d.t.Context(), &sqs.DeleteMessageInput{QueueUrl: &url, ReceiptHandle: &m.ReceiptHandle}))
			}
			busy = true
		}
	}
}

// post sends events through the webhook function, and settles.
func (d *deployment) post(bodies ...string) {
	d.t.Helper()
	var reply events.APIGatewayV2HTTPResponse
	d.invoke("webhook", events.APIGatewayV2HTTPRequest{
		RouteKey: "POST /events", Headers: map[string]string{"authorization": "Bearer token"}, Body: "[" + strings.Join(bodies, ",") + "]",
	}, &reply)
	equal(d.t, "the webhook's status", reply.StatusCode, http.StatusAccepted)
	d.settle()
}

// scim sends a request through the scim function, settles, and returns the reply's body.
func (d *deployment) scim(method, target, body string) string {
	d.t.Helper()
	in := events.APIGatewayV2HTTPRequest{Headers: map[string]string{"authorization": "Bearer token"}, Body: body}
	in.RawPath, in.RawQueryString, _ = strings.Cut("/scim/v2"+target, "?")
	in.RequestContext.HTTP.Method = method
	var reply events.APIGatewayV2HTTPResponse
	if d.invoke("scim", in, &reply); reply.StatusCode/100 != 2 {
		d.t.Fatalf("%s %s: %d %s", method, target, reply.StatusCode, reply.Body)
	}
	d.settle()
	return reply.Body
}

func (d *deployment) wantUsers(want ...string) {
	d.t.Helper()
	var got []string
	for _, u := range d.portal.Users()[1:] {
		got = append(got, u.PrincipalID+" "+u.LastName)
	}
	equal(d.t, "the tenant", slices.Sorted(slices.Values(got)), want)
}
