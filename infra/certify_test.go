//go:build check

package infra_test

import (
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/handler/mail"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

// certify takes a certification from its start to its evidence, and gives one account to another decider on the way.
func (d *deployment) certify() {
	ctx, book := d.t.Context(), d.Ledger()
	must(0, operate.StartCertification(ctx, d.Stack, must(certify.New("Q1", time.Now().AddDate(0, 0, 14).Format(time.DateOnly), "operator", time.Now()))))
	d.settle()
	var told mail.Report
	d.invoke("mail", mail.Tick{}, &told)
	equal(d.t, "mails to deciders", []any{told.Deciders, told.Problem}, []any{1, ""})

	c := must(book.Certification(ctx, "Q1"))
	must(0, operate.Assign(ctx, d.Stack, c, must(operate.ItemsOf(ctx, d.Stack, c))[:1], certify.Decider{Address: "mara@corp.example"}))
	must(0, operate.Certify(ctx, d.Stack, c, must(operate.ItemsOf(ctx, d.Stack, c)), certify.Decision{Word: certify.Keep, By: "operator"}))
	must(0, operate.CloseCertification(ctx, d.Stack, must(book.Certification(ctx, "Q1")), "operator"))
	d.settle()
	c = must(book.Certification(ctx, "Q1"))
	equal(d.t, "the certification", []any{c.State, c.Keep, len(must(operate.LinesOf(ctx, d.Stack, c)))}, []any{certify.Closed, 4, 4})
}
