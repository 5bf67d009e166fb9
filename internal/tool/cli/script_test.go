package cli_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/cli"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"helixprov": func() { os.Exit(cli.Main(os.Args[1:])) }})
}

// TestScripts runs testdata/*.txtar, and holds the operator's policy to the
// calls that the commands make.
func TestScripts(t *testing.T) {
	template, err := infratest.Load("../../../template.yaml")
	if err != nil {
		t.Fatal(err)
	}
	access, err := template.Nested("Access")
	if err != nil {
		t.Fatal(err)
	}
	h := &harness{template: template}
	t.Cleanup(func() {
		denied, unused := h.usage.Compare(append(access.Resources["OperatorPolicy"].Properties.Grants(), restorerGrants...))
		if allRan := flag.Lookup("test.run").Value.String() == "" && !t.Failed(); len(denied) > 0 || allRan && len(unused) > 0 {
			t.Errorf("the operator's policy lacks %v, and never uses %v", denied, unused)
		}
	})
	testscript.Run(t, testscript.Params{
		Dir: "testdata", RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"stack": h.stack, "portal": portal, "settle": settle, "enqueue": enqueue, "exits": exits, "capture": capture, "damage": damage, "scim": scim, "table": table,
			"evidence": evidence, "windows": windows,
		},
		Setup: func(env *testscript.Env) error {
			events, err := filepath.Abs("../../../events")
			env.Vars = append(env.Vars, "EVENTS="+events, "AWS_EC2_METADATA_DISABLED=true", "GORACE=atexit_sleep_ms=0")
			env.Values["sandbox"] = new(*sandbox.Sandbox)
			return err
		},
	})
}

type harness struct {
	template infratest.Template
	usage    infratest.Usage
}

func running(ts *testscript.TestScript) *sandbox.Sandbox {
	return *ts.Value("sandbox").(**sandbox.Sandbox)
}

// stack [PARAMETER=VALUE | mode=NAME | account=new | console=SECRET]... starts a sandbox and points the tool at it.
// An HR system without an HRURL answers with the file hr.json, once the tool has missed its answer.
func (h *harness) stack(ts *testscript.TestScript, _ bool, args []string) {
	var cfg sandbox.Config
	for _, arg := range args {
		key, value, _ := strings.Cut(arg, "=")
		for _, setting := range cfg.Parameters.Settings() {
			if setting.Key == key {
				*setting.Value = value
			}
		}
		if arg == "account=new" {
			cfg.Account = sandbox.Account{Concurrency: 10, Unconfirmed: true, NewToSES: true}
		}
		for _, mode := range helixtest.Modes() {
			if arg == "mode="+mode.Name {
				cfg.Portal.Mode = mode
			}
		}
	}
	awaited, once := make(chan struct{}), sync.Once{}
	if cfg.Parameters.HRSystem != "" && cfg.Parameters.HRURL == "" {
		hr := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			<-awaited
			http.ServeFile(w, r, ts.MkAbs("hr.json"))
		}))
		ts.Defer(hr.Close)
		cfg.Parameters.HRURL, cfg.HRSecret = hr.URL, `{"service_user": "user", "token": "token", "username": "user", "password": "token"}`
	}
	ctx, stop := context.WithCancel(context.Background())
	s, err := sandbox.Start(ctx, cfg)
	ts.Check(err)
	*ts.Value("sandbox").(**sandbox.Sandbox) = s
	for _, arg := range args {
		if secret, ok := strings.CutPrefix(arg, "console="); ok {
			describeConsole(ts, s, secret)
		}
	}
	served := make(chan error)
	go func() { served <- s.Serve(ctx) }()

	target, err := url.Parse(s.Endpoint)
	ts.Check(err)
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.Transport = infratest.Tap{Next: http.DefaultTransport.RoundTrip, See: func(c infratest.Call) {
		if h.usage.Note(h.template.Needs(s.Stack, c)...); c.Status == http.StatusNotFound {
			once.Do(func() { close(awaited) })
		}
	}}
	routes := http.NewServeMux()
	routes.Handle("/", proxy)
	routes.Handle("/sandbox/", httputil.NewSingleHostReverseProxy(target))
	front := httptest.NewServer(routes)
	ts.Defer(func() {
		front.Close()
		stop()
		if err := errors.Join(<-served, s.Close()); err != nil {
			ts.Logf("stop the sandbox: %v", err)
		}
	})
	key := s.Portal.Credentials()
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL": front.URL, "AWS_REGION": sandbox.Region, "AWS_ACCESS_KEY_ID": "x", "AWS_SECRET_ACCESS_KEY": "x", "HELIXPROV_STACK": "sandbox",
		"HELIX_URL": s.HelixURL, "HELIX_ACCESS_KEY": key.AccessKey, "HELIX_ACCESS_SECRET_KEY": key.AccessSecretKey,
		"WEBHOOK_BEARER_TOKEN": s.Keys.BearerToken, "TODAY": time.Now().UTC().Format(time.DateOnly),
		"NEXT_WEEK": time.Now().AddDate(0, 0, 7).Format(time.DateOnly), "SOON": time.Now().Add(4 * time.Minute).Format(time.RFC3339),
	} {
		ts.Setenv(name, value)
	}
}

// portal add LOGIN ADDRESS [FIRST [LAST]] | has LOGIN... | odd | tls | down works on the tenant.
func portal(ts *testscript.TestScript, _ bool, args []string) {
	tenant := running(ts).Portal
	switch args[0] {
	case "add":
		first, _ := strconv.Unquote(`"` + append(args, "Old")[3] + `"`)
		tenant.Add(helix.User{PrincipalID: args[1], Email: args[2], FirstName: first, LastName: append(args, "Name", "Name")[4]})
	case "odd":
		tenant.Add(helix.User{PrincipalID: "robot", Type: "SERVICE"})
	case "tls": // it is then reached through a private authority, whose certificate is in ca.der
		target, err := url.Parse(tenant.URL)
		ts.Check(err)
		front := httptest.NewUnstartedServer(httputil.NewSingleHostReverseProxy(target))
		front.Config.ErrorLog = log.New(io.Discard, "", 0)
		front.StartTLS()
		ts.Defer(front.Close)
		ts.Setenv("HELIX_URL", front.URL)
		ts.Setenv("AWS_ENDPOINT_URL", running(ts).Endpoint) // those who deploy have more rights than an operator
		ts.Check(os.WriteFile(ts.MkAbs("ca.der"), front.Certificate().Raw, 0o600))
	case "down":
		tenant.SetDown(true)
	default:
		var logins []string
		for _, u := range tenant.Users()[1:] {
			logins = append(logins, u.PrincipalID)
		}
		if slices.Sort(logins); !slices.Equal(logins, args[1:]) {
			ts.Fatalf("the tenant has %q", logins)
		}
	}
}

// settle waits until nothing is due and the queues are empty.
func settle(ts *testscript.TestScript, _ bool, _ []string) {
	s, ctx := running(ts), context.Background()
	for calm := 0; calm < 2; time.Sleep(5 * time.Millisecond) {
		report, err := s.Release(ctx)
		ts.Check(err)
		busy := report.Released
		for _, name := range queue.All() {
			depth, err := s.Depth(ctx, s.QueueURL(name))
			ts.Check(err)
			busy += depth.Total()
		}
		if calm++; busy > 0 {
			calm = 0
		}
	}
}

// enqueue QUEUE BODY sends a message unchecked, and settles.
func enqueue(ts *testscript.TestScript, _ bool, args []string) {
	_, err := running(ts).Send(context.Background(), event.Type(args[0]), args[1])
	ts.Check(err)
	settle(ts, false, nil)
}

// scim REQUEST BODY sends a request that must succeed, prints the reply, and settles.
func scim(ts *testscript.TestScript, _ bool, args []string) {
	status, reply, err := running(ts).AskScim(context.Background(), args[0], args[1])
	if ts.Check(err); status/100 != 2 {
		ts.Fatalf("%d %s", status, reply)
	}
	_, _ = fmt.Fprintln(ts.Stdout(), reply)
	settle(ts, false, nil)
}

// damage EXPORT overwrites a manifest in the bucket.
func damage(ts *testscript.TestScript, _ bool, args []string) {
	s, key := running(ts), "audits/"+args[0]+"/"+export.ManifestFile
	_, err := export.NewS3(s.AWS).PutObject(context.Background(), &s3.PutObjectInput{Bucket: &s.AuditBucket, Key: &key, Body: strings.NewReader("{")})
	ts.Check(err)
}

// exits CODE ARG... runs the tool, and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec("helixprov", args[1:]...); fmt.Sprint(err) != "exit status "+args[0] {
		ts.Fatalf("it ended with %v", err)
	}
}

// capture NAME AFTER [FILE] sets a variable to the word of the last output, or of a file, that follows a text.
func capture(ts *testscript.TestScript, _ bool, args []string) {
	_, rest, _ := strings.Cut(ts.ReadFile(append(args, "stdout")[2]), args[1])
	ts.Setenv(args[0], strings.FieldsFunc(rest, func(r rune) bool { return strings.ContainsRune("\" \t\n", r) })[0])
}
