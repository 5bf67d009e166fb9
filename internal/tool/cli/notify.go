package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/bus"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// published is an outcome event, in the form in which a rule's target gets it.
type published struct {
	Type   bus.DetailType `json:"detail-type"`
	Detail bus.Detail     `json:"detail"`
}

func (a *app) notify() *cobra.Command {
	var from string
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:     "notify --from TIME",
		Short:   "Publish the outcome events of the history again",
		Long:    "Publish the outcome events of the history again, from a date or an instant on. Each has the id that it had before.",
		Example: "  helixprov notify --stack helixprov --from 2027-03-01\n  helixprov notify --stack helixprov --from 2027-03-01T09:00:00Z",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		since, err := time.Parse(time.RFC3339, from)
		if err != nil {
			since, err = startOf(s, "from", from)
		}
		if err != nil {
			return err
		}
		if s.EventBusName == "" {
			return misuse("the stack publishes no events; set its EventBusName parameter")
		}
		events, err := bus.EventsSince(ctx, s.Ledger(), s.Name, since)
		if err == nil && len(events) > 0 {
			err = a.confirm(ctx, "Publish %s on the bus %s? Its rules will act on each.", count(len(events), "event"), s.EventBusName)
		}
		if err != nil {
			return err
		}
		sent, err := bus.NewPublisher(s.AWS, s.EventBusName).Publish(ctx, events)
		rows := make([]published, sent)
		for i, e := range events[:sent] {
			rows[i] = published(e)
		}
		names := namesOf(ctx, a, s, rows, func(e published) string { return e.Detail.PersonID })
		list(a, rows, []string{"TIME", "EVENT", "PERSON", "NAME"}, func(e published) (term.Tone, []string) {
			return term.Plain, []string{operate.Instant(e.Detail.At), string(e.Type), e.Detail.PersonID, names[e.Detail.PersonID]}
		})
		a.err.Line("Published %d of %s.", sent, count(len(events), "event"))
		return err
	}))
	cmd.Flags().StringVar(&from, "from", "", "the `date` or instant of the first event")
	return cmd
}
