package cli

import (
	"context"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/why"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) certifyList() *cobra.Command {
	var asCSV, unanswered bool
	var decider string
	cmd := a.onStack(&cobra.Command{
		Use:   "list [NAME]",
		Short: "Show how far each certification is, or the accounts of one",
		Long: `Show how far each certification is. With a name, list its accounts, each with its decider and any decision.
The CSV form can be filled in and given to 'helixprov certify decide'.`,
		Example: "  helixprov certify list --stack helixprov\n  helixprov certify list --stack helixprov 2027-Q1 --decider mara@corp.example --csv > mara.csv",
		Args:    cobra.MaximumNArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		if len(args) == 0 {
			if unanswered || decider != "" {
				return misuse("--decider and --unanswered need a certification's name")
			}
			return a.listCertifications(ctx, s, asCSV)
		}
		c, err := findCertification(ctx, s, args[0])
		if err != nil {
			return err
		}
		if c.State == certify.Starting || c.State == certify.Cancelled {
			return found("%s is %s, and has no accounts", c.Name, c.State)
		}
		lines, err := operate.LinesOf(ctx, s, c)
		if err != nil {
			return err
		}
		if decider = strings.TrimSpace(decider); decider != "" {
			if lines = slices.DeleteFunc(lines, func(l certify.Line) bool { return !strings.EqualFold(l.Decider, decider) }); len(lines) == 0 {
				return found("no account in %s is for %.100q to decide", c.Name, decider)
			}
		}
		if unanswered {
			lines = slices.DeleteFunc(lines, answered)
		}
		defer a.err.Line("%s is %s, and due on %s. Of %s, to keep: %d, to remove: %d, unanswered: %d.",
			c.Name, c.State, c.Due, count(c.Accounts, "account"), c.Keep, c.Remove, c.Unanswered())
		return a.printLines(lines, asCSV)
	})
	cmd.Flags().BoolVar(&asCSV, "csv", false, "print CSV, for a spreadsheet")
	cmd.Flags().StringVar(&decider, "decider", "", "only the accounts of the decider with this `address`, or of \"operators\"")
	cmd.Flags().BoolVar(&unanswered, "unanswered", false, "only the accounts without a decision")
	cmd.MarkFlagsMutuallyExclusive("csv", "json")
	return cmd
}

func answered(l certify.Line) bool {
	word, _ := certify.ParseWord(l.Decision) // the stack wrote it
	return word != ""
}

func (a *app) listCertifications(ctx context.Context, s stack.Stack, asCSV bool) error {
	all, err := s.Ledger().Certifications(ctx)
	switch {
	case err != nil:
		return err
	case asCSV:
		return printCSV([]string{"name", "state", "due", "accounts", "keep", "remove", "unanswered"}, all, progressOf)
	case len(all) == 0:
		a.err.Line("There is no certification yet. Begin one with 'helixprov certify start'.")
	}
	a.printCertifications(all, s.Now())
	return nil
}

func progressOf(c certify.Certification) []string {
	return []string{c.Name, string(c.State), c.Due, strconv.Itoa(c.Accounts), strconv.Itoa(c.Keep), strconv.Itoa(c.Remove), strconv.Itoa(c.Unanswered())}
}

// progress is the output of "certify list --json".
type progress struct {
	certify.Certification
	Unanswered int  `json:"unanswered"`
	Overdue    bool `json:"overdue"`
}

func (a *app) printCertifications(all []certify.Certification, now time.Time) {
	rows := make([]progress, len(all))
	for n, c := range all {
		rows[n] = progress{c, c.Unanswered(), c.Overdue(now)}
	}
	list(a, rows, []string{"NAME", "STATE", "DUE", "ACCOUNTS", "KEEP", "REMOVE", "UNANSWERED", "DETAIL"}, func(p progress) (term.Tone, []string) {
		switch cells := progressOf(p.Certification); {
		case p.Overdue:
			return term.Bad, append(cells, strings.TrimSuffix("overdue; "+p.Problem, "; "))
		case p.Ended():
			return term.Plain, append(cells, "by "+why.Operator(p.EndedBy))
		default:
			return term.Plain, append(cells, p.Problem)
		}
	})
}

func (a *app) printLines(lines []certify.Line, asCSV bool) error {
	if asCSV {
		return printCSV(certify.LineColumns(), lines, certify.Line.Cells)
	}
	list(a, lines, []string{"ACCOUNT", "NAME", "DEPARTMENT", "DECIDER", "DECISION", "BY", "NOTE"}, func(l certify.Line) (term.Tone, []string) {
		decision := l.Decision
		if result := certify.Result(l.Result); result != "" && result != certify.Kept && result != certify.Silence {
			decision += ": " + l.Result
		}
		note := strings.Trim(l.Note+"; "+l.Detail, "; ")
		return map[bool]term.Tone{true: term.Warn}[l.Decision == string(certify.Remove)], []string{l.Account, l.Name, l.Department, l.Decider, decision, why.Operator(l.DecidedBy), note}
	})
	return nil
}

// printCSV writes a file that is safe in a terminal too.
func printCSV[T any](header []string, items []T, cells func(T) []string) error {
	table := sheet.NewWriter(os.Stdout, header...)
	for _, item := range items {
		row := cells(item)
		for i, cell := range row {
			row[i] = term.Safe(cell)
		}
		table.Row(row...)
	}
	return table.Flush()
}
