package sample

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// forgotten is an old account that the first certification finds, and removes.
const forgotten = "training-room"

// operator is the address of the visitor who has that role.
func operator() string {
	for _, v := range sandbox.Visitors() {
		if slices.Contains(v.Roles, "operator") {
			return v.Address
		}
	}
	return ""
}

// certifyAll plays a whole certification, so that there is a report to download.
func certifyAll(ctx context.Context, s *sandbox.Sandbox, c *company) error {
	round, err := certifyWith(ctx, s, c, func(_ int, i certify.Item) certify.Decision {
		if i.User.PrincipalID == forgotten && !s.IsDryRun() {
			return certify.Decision{Word: certify.Remove, Note: "The room was given up last year."}
		}
		return certify.Decision{Word: certify.Keep}
	})
	if err == nil {
		err = operate.CloseCertification(ctx, s.Stack, round, operator())
	}
	if err != nil {
		return fmt.Errorf("play the sample's first certification: %w", err)
	}
	return nil // the next week sees it through
}

// certifySome opens one in which two managers have finished, and the visitor has begun.
func certifySome(ctx context.Context, s *sandbox.Sandbox, c *company) error {
	_, err := certifyWith(ctx, s, c, func(nth int, i certify.Item) certify.Decision {
		switch desk := i.Decider.Address; {
		case desk == c.headOf("Finance") && nth == 0:
			return certify.Decision{Word: certify.Remove, Note: "Works only in the payroll system now."}
		case desk == c.headOf("Finance"), desk == c.headOf("Sales"), desk == c.headOf(visitorsTeam) && nth%4 == 1 && len(i.Findings) == 0:
			return certify.Decision{Word: certify.Keep}
		}
		return certify.Decision{}
	})
	if err != nil {
		return fmt.Errorf("open the sample's certification: %w", err)
	}
	return nil
}

// certifyWith starts one that is named after the month, and has each decider give answer's word, if any, on their nth account.
func certifyWith(ctx context.Context, s *sandbox.Sandbox, c *company, answer func(nth int, i certify.Item) certify.Decision) (certify.Certification, error) {
	round, err := certify.New(c.now().Format("2006-01"), c.date(14), operator(), c.now())
	if err == nil {
		err = operate.StartCertification(ctx, s.Stack, round)
	}
	if err == nil {
		err = s.Settle(ctx)
	}
	if err == nil {
		round, err = operate.FindCertification(ctx, s.Stack, round.Name)
	}
	if err != nil {
		return round, err
	}
	items, err := operate.ItemsOf(ctx, s.Stack, round)
	if err != nil {
		return round, err
	}
	operate.SortItems(items)
	seen, answers := map[string]int{}, map[certify.Decision][]certify.Item{}
	for _, i := range items {
		by := cmp.Or(i.Decider.Address, operator())
		if d := answer(seen[by], i); d.Word != "" && !i.IsOwn(by) {
			d.By = by
			answers[d] = append(answers[d], i)
		}
		seen[by]++
	}
	for d, items := range answers {
		if err := operate.Certify(ctx, s.Stack, round, items, d, d.By); err != nil {
			return round, err
		}
	}
	return operate.FindCertification(ctx, s.Stack, round.Name)
}
