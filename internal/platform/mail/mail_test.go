package mail_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/sesv2"
	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/platform/mail"
)

func sender(t *testing.T, ses http.HandlerFunc) mail.Sender {
	server := httptest.NewServer(ses)
	t.Cleanup(server.Close)
	return mail.NewSender(aws.Config{Region: "us-east-1", BaseEndpoint: &server.URL, Credentials: credentials.NewStaticCredentialsProvider("x", "x", "")}, "it@corp.example")
}

func TestWhateverAMessageHasStaysText(t *testing.T) {
	const odd = "Zoë <b>&\r\nBcc: x\u202e\x1b\u2028y\xff"
	var got sesv2.SendEmailInput
	err := sender(t, func(_ http.ResponseWriter, r *http.Request) { _ = json.NewDecoder(r.Body).Decode(&got) }).Send(
		t.Context(), mail.Addresses("a@corp.example, b@corp.example"), mail.Message{Subject: odd, Paragraphs: []mail.Paragraph{
			{Title: odd, Text: odd, Link: mail.Link{Label: odd, URL: `https://console.example/?a="b"`}}, {Text: "Bye."},
		}})
	if err != nil {
		t.Fatal(err)
	}
	const line = "Zoë <b>& Bcc: x y\uFFFD"
	m := got.Content.Simple
	want := []string{"it@corp.example", "a@corp.example", "b@corp.example", line, line + "\n" + line + "\n" + line + `: https://console.example/?a="b"` + "\n\nBye.\n"}
	if diff := cmp.Diff(want, append(append([]string{*got.FromEmailAddress}, got.Destination.ToAddresses...), *m.Subject.Data, *m.Body.Text.Data)); diff != "" {
		t.Error(diff)
	}
	if html := *m.Body.Html.Data; strings.Count(html, "Zoë &lt;b&gt;&amp; Bcc: x y\uFFFD") != 4 || !strings.Contains(html, `href="https://console.example/?a=%22b%22"`) {
		t.Error(html)
	}
}

func TestARefusalNamesItsCauseAndNoAddress(t *testing.T) {
	err := sender(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("X-Amzn-Errortype", "MessageRejected")
		w.WriteHeader(http.StatusBadRequest)
		_, _ = io.WriteString(w, `{"message":"a@corp.example is not verified"}`)
	}).Send(t.Context(), []string{"a@corp.example"}, mail.Message{})
	if fmt.Sprint(err) != "send a mail: SES answered MessageRejected" {
		t.Error(err)
	}
}
