package infratest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
)

// Call is one request to AWS, as it went over HTTP.
type Call struct {
	Request *http.Request
	Body    []byte
	Status  int
}

// Tap is a transport that shows each answered call to See.
type Tap struct {
	Next func(*http.Request) (*http.Response, error)
	See  func(Call)
}

// RoundTrip implements [http.RoundTripper].
func (t Tap) RoundTrip(r *http.Request) (*http.Response, error) {
	var body []byte
	if r.Body != nil && r.Method == http.MethodPost {
		var err error
		if body, err = io.ReadAll(r.Body); err != nil {
			return nil, err
		}
		r = r.Clone(r.Context())
		r.Body = io.NopCloser(bytes.NewReader(body))
	}
	resp, err := t.Next(r)
	if err == nil {
		t.See(Call{r, body, resp.StatusCode})
	}
	return resp, err
}

// request is the parts of a request to DynamoDB, SQS, KMS or Secrets Manager that tests read.
type request struct {
	TableName, IndexName, QueueURL, SecretID, KeyID string

	ConditionExpression, UpdateExpression, KeyConditionExpression, FilterExpression string

	TransactItems []map[string]request       // by the kind of write
	RequestItems  map[string]json.RawMessage // by table
}

func (c Call) decoded() request {
	var r request
	_ = json.Unmarshal(c.Body, &r) // other services' requests have none of it
	return r
}

// Expressions returns the DynamoDB expressions in c.
func (c Call) Expressions() []string { return c.decoded().expressions() }

func (r request) expressions() []string {
	found := []string{r.ConditionExpression, r.UpdateExpression, r.KeyConditionExpression, r.FilterExpression}
	for _, item := range r.TransactItems {
		for _, write := range item {
			found = append(found, write.expressions()...)
		}
	}
	return slices.DeleteFunc(found, func(e string) bool { return e == "" })
}

// Needs returns the permissions that a call to one of s's resources needs.
func (t Template) Needs(s stack.Stack, c Call) []Permission {
	arn := func(physical string) string { return cmp.Or(t.arn(s, physical), physical) }
	_, op, _ := strings.Cut(c.Request.Header.Get("X-Amz-Target"), ".")
	scope := strings.Split(c.Request.Header.Get("Authorization")+"///", "/") // key, date, region, service
	switch service, r := scope[3], c.decoded(); service {
	case "dynamodb":
		// A transaction is authorised by the writes inside it.
		var needs []Permission
		for _, item := range r.TransactItems {
			for kind, write := range item {
				needs = append(needs, Permission{"dynamodb:" + kind + "Item", arn(write.TableName)})
			}
		}
		for table := range r.RequestItems {
			needs = append(needs, Permission{"dynamodb:" + op, arn(table)})
		}
		if needs != nil {
			return needs
		}
		return []Permission{{"dynamodb:" + op, strings.TrimSuffix(arn(r.TableName)+"/index/"+r.IndexName, "/index/")}}
	case "sqs":
		return []Permission{{"sqs:" + strings.TrimSuffix(op, "Batch"), arn(r.QueueURL)}}
	case "secretsmanager":
		needs := []Permission{{"secretsmanager:" + op, arn(r.SecretID)}}
		switch op {
		case "GetSecretValue":
			needs = append(needs, Permission{"kms:Decrypt", "${SecretsKmsKeyArn}"})
		case "PutSecretValue":
			needs = append(needs, Permission{"kms:GenerateDataKey", "${SecretsKmsKeyArn}"})
		}
		return needs
	case "kms":
		return []Permission{{"kms:" + op, arn(r.KeyID)}}
	case "events":
		return []Permission{{"events:" + op, "arn:${AWS::Partition}:events:${AWS::Region}:${AWS::AccountId}:event-bus/${EventBusName}"}}
	case "ses":
		const owned = "arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:"
		if identity, ok := strings.CutPrefix(c.Request.URL.Path, "/v2/email/identities/"); ok {
			return []Permission{{"ses:GetEmailIdentity", owned + "identity/" + identity}}
		}
		switch c.Request.URL.Path {
		case "/v2/email/account":
			return []Permission{{"ses:GetAccount", "*"}}
		case "/v2/email/outbound-emails": // the account decides which identity and which configuration set
			return []Permission{{"ses:SendEmail", owned + "identity/any"}, {"ses:SendEmail", owned + "configuration-set/any"}}
		}
		return []Permission{{"ses:" + c.Request.URL.Path, "*"}}
	case "lambda":
		return []Permission{{"lambda:GetAccountSettings", "*"}}
	case "s3":
		bucket, key, _ := strings.Cut(strings.TrimPrefix(c.Request.URL.Path, "/"), "/")
		list := Permission{"s3:ListBucket", arn(bucket)}
		object := Permission{"s3:" + c.Request.Method[:1] + strings.ToLower(c.Request.Method[1:]) + "Object", arn(bucket) + "/" + key}
		if c.Request.URL.Query().Has("versionId") {
			object.Action += "Version"
		}
		switch {
		case key == "":
			return []Permission{list}
		case c.Status == http.StatusNotFound: // S3 says so only to those who may list
			return []Permission{object, list}
		}
		return []Permission{object}
	case "sts": // asking who one is needs no permission
		return nil
	default:
		form, _ := url.ParseQuery(string(c.Body))
		if form.Has("TopicArn") {
			return []Permission{{service + ":" + form.Get("Action"), arn(form.Get("TopicArn"))}}
		}
		return []Permission{{service + ":" + form.Get("Action"), "${AWS::StackId}"}}
	}
}

// arn returns how the template refers to the ARN of one of s's resources, or "".
func (t Template) arn(s stack.Stack, physical string) string {
	for _, setting := range append(s.Parameters.Settings(), s.Outputs.Settings()...) {
		if *setting.Value != physical {
			continue
		}
		reference := cmp.Or(t.Outputs[setting.Key].Value, "${"+setting.Key+"}")
		if strings.HasSuffix(setting.Key, "Arn") {
			return reference
		}
		return "${" + ID(reference) + ".Arn}"
	}
	return ""
}
