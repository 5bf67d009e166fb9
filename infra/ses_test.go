//go:build check

package infra_test

import (
	"io"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sesv2"

	"github.com/helixprov/helixprov/internal/handler/mail"
	"github.com/helixprov/helixprov/internal/rule/digest"
)

// wantMailOfOneReview has moto's SES refuse the mail about a review that has just opened, and then take it.
func (d *deployment) wantMailOfOneReview() {
	var report mail.Report
	d.invoke("mail", mail.Tick{}, &report)
	equal(d.t, "the mail before the review has settled", report, mail.Report{})

	after := func(wait time.Duration) mail.Report {
		later := d.Stack
		later.Now = func() time.Time { return time.Now().Add(wait) }
		return must(must(mail.New(later.Env(io.Discard)))(d.t.Context(), mail.Tick{}))
	}
	equal(d.t, "the mail of a stranger", after(digest.Settling), mail.Report{Problem: "send a mail: SES answered MessageRejected"})
	must(sesv2.NewFromConfig(d.AWS).CreateEmailIdentity(d.t.Context(), &sesv2.CreateEmailIdentityInput{EmailIdentity: new("corp.example")}))
	equal(d.t, "the mail", after(digest.Settling+mail.Every), mail.Report{New: 1})
	equal(d.t, "the mail after it", after(2*time.Hour), mail.Report{})
}
