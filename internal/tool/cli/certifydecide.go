package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/why"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) certifyDecide() *cobra.Command {
	var file, encoding, by, note string
	var replace bool
	cmd := a.onCertification(&cobra.Command{
		Use:   "decide NAME --file FILE",
		Short: "Take decisions from a file",
		Long: `Take back the file of 'helixprov certify list NAME --csv', with keep or remove in the column decision, and for each
removal a reason in the column note. It may be saved in any form that a roster can have. An empty decision changes
nothing. If a row cannot be used, or goes against someone else's decision, each such row is named, and nothing is
stored. No account is removed until closing.`,
		Example: "  helixprov certify decide --stack helixprov 2027-Q1 --file mara.xlsx --by mara@corp.example",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, c certify.Certification, _ []string) error {
		if err := operate.CheckOpen(c); err != nil {
			return err
		}
		rows, err := a.readDecisions(ctx, file, encoding)
		if err != nil {
			return err
		}
		d := certify.Decision{At: s.Now().UTC(), Note: note}
		if d.By, err = s.Caller(ctx); err != nil {
			return err
		}
		goesBy := []string{why.Operator(d.By)}
		if by != "" {
			address, err := a.decidedBy(ctx, s, by)
			if err != nil {
				return err
			}
			d.By, goesBy = certify.EnteredFor(address, d.By), append(goesBy, address)
		}
		items, err := operate.ItemsOf(ctx, s, c)
		if err != nil {
			return err
		}
		changes, problems := certify.NewRoll(items).Apply(rows, d, goesBy...)
		for _, change := range changes {
			if err := change.Overrules(); err != nil && !replace {
				problems = append(problems, err)
			}
		}
		if len(problems) > 0 {
			return a.refuseRows(file, problems)
		}
		return a.storeChanges(ctx, s, c, changes)
	})
	cmd.Flags().StringVar(&file, "file", "", "the `file` of decisions, or - for standard input")
	cmd.Flags().StringVar(&by, "by", "", "the `address` of whoever decided, if that is not you; the record has both")
	cmd.Flags().StringVar(&encoding, "encoding", "", "the code `page` of a file that is not Unicode, such as windows-1250")
	cmd.Flags().BoolVar(&replace, "replace", false, "let the file take the place of other people's decisions")
	_ = cmd.MarkFlagRequired("file") // it exists
	cmd.PreRunE = func(*cobra.Command, []string) error { return roster.Options{Encoding: encoding}.Check() }
	return withRemark(cmd, &note, "note", "the reason for each removal that has no note of its own, as a `text`")
}

func (a *app) decidedBy(ctx context.Context, s stack.Stack, by string) (address string, err error) {
	decider, err := certify.ParseDecider(by)
	if err != nil || decider.Address == "" {
		return "", misuse("--by must be one address, and is %.80q", by)
	}
	if decider, err = operate.FindDecider(ctx, s, decider); err == nil && decider.PersonID == "" {
		a.err.Say(term.Warn, "No employee in the ledger has the address %s. The evidence will name it as it is.", decider.Address)
	}
	return decider.Address, err
}

func (a *app) readDecisions(ctx context.Context, file, encoding string) ([]certify.Row, error) {
	data, err := readFile(ctx, file)
	if err != nil {
		return nil, err
	}
	decisions, notes, err := roster.ReadDecisions(data, encoding)
	if err != nil {
		return nil, found("%w; nothing was stored", inFile(file, err))
	}
	for _, note := range notes {
		a.err.Line("%s: %s", file, note)
	}
	rows := make([]certify.Row, len(decisions))
	for n, d := range decisions {
		rows[n] = certify.Row(d)
		if rows[n].Note, err = operate.Remark(d.Note); err != nil && d.Problem == "" {
			rows[n].Problem = "the note " + err.Error()
		}
	}
	return rows, nil
}

const maxProblems = 100

func (a *app) refuseRows(file string, problems []error) error {
	for _, problem := range problems[:min(len(problems), maxProblems)] {
		a.err.Say(term.Bad, "%s: %v", file, problem)
	}
	if len(problems) > maxProblems {
		a.err.Say(term.Bad, "and %d more", len(problems)-maxProblems)
	}
	if slices.ContainsFunc(problems, func(err error) bool { return errors.Is(err, certify.ErrNoReason) }) {
		a.err.Line("Write each reason in the column note, or give one for all with --note.")
	}
	if slices.ContainsFunc(problems, func(err error) bool { return errors.Is(err, certify.ErrOverrules) }) {
		a.err.Line("The file may be older than those decisions. Empty those cells, or use --replace if you mean it.")
	}
	return found("%s cannot be used, so nothing was stored", count(len(problems), "row"))
}

func (a *app) storeChanges(ctx context.Context, s stack.Stack, c certify.Certification, changes []certify.Change) error {
	stored, err := s.Ledger().ChangeItems(ctx, c, changes...)
	if errors.Is(err, ledger.ErrMovedOn) {
		err = errors.New("someone has decided on one of them meanwhile, or closed the certification")
	}
	if err != nil {
		return fmt.Errorf("%d of %s were stored; run it again for the rest: %w", stored, count(len(changes), "decision"), err)
	}
	var tally certify.Tally
	for _, change := range changes {
		was, is := change.Before.Decision, change.After.Decision
		if is.Word == certify.Keep {
			tally.Keep++
		} else {
			tally.Remove++
		}
		if was.Word != "" && was.Word != is.Word {
			a.err.Say(term.Warn, "%s: %s replaces the decision of %s to %s it.", change.After.User.PrincipalID, is.Word, why.Operator(was.By), was.Word)
		}
		if a.json {
			term.JSON(a.out, change.After.Line())
		}
	}
	if !a.json {
		a.out.Line("Stored %s: %d to keep, %d to remove.", count(len(changes), "new decision"), tally.Keep, tally.Remove)
	}
	return nil
}

func (a *app) certifyAssign() *cobra.Command {
	var to, from, manager string
	cmd := a.onCertification(&cobra.Command{
		Use:   "assign NAME [ACCOUNT...] --to ADDRESS",
		Short: "Give accounts to someone else to decide",
		Long: `Give accounts to another decider, who gets a mail and needs no role in the console. Name them by login or
user id, or take all unanswered ones of a decider with --from, or of a manager with --manager.`,
		Example: "  helixprov certify assign --stack helixprov 2027-Q1 kiosk-lobby --to mara@corp.example\n" +
			"  helixprov certify assign --stack helixprov 2027-Q1 --from ole@corp.example --to mara@corp.example",
		Args: cobra.MinimumNArgs(1),
	}, func(ctx context.Context, s stack.Stack, c certify.Certification, named []string) error {
		decider, err := certify.ParseDecider(to)
		if err != nil {
			return misuse("--to: %w", err)
		}
		if err := operate.CheckOpen(c); err != nil {
			return err
		}
		if decider, err = operate.FindDecider(ctx, s, decider); err != nil {
			return err
		}
		all, err := operate.ItemsOf(ctx, s, c)
		if err != nil {
			return err
		}
		items, err := a.choose(all, named, strings.TrimSpace(from), strings.TrimSpace(manager), decider)
		if err == nil {
			err = operate.Assign(ctx, s, c, items, decider)
		}
		if err != nil {
			return err
		}
		if decider.Address != "" && decider.PersonID == "" {
			a.err.Say(term.Warn, "No employee in the ledger has the address %s. If it is mistyped, assign them again with --from.", decider.Address)
		}
		lines := make([]certify.Line, len(items))
		for n, i := range items {
			i.Decider = decider
			lines[n] = i.Line()
		}
		return a.printLines(lines, false)
	})
	cmd.Flags().StringVar(&to, "to", "", "the new decider's `address`, or \"operators\"")
	cmd.Flags().StringVar(&from, "from", "", "take the unanswered accounts of the decider with this `address`, or of \"operators\"")
	cmd.Flags().StringVar(&manager, "manager", "", "take the unanswered accounts whose holders have this manager, by the `id` or address that HR gives")
	_ = cmd.MarkFlagRequired("to") // it exists
	cmd.PreRunE = func(_ *cobra.Command, args []string) error {
		if (len(args) > 1) == (from != "" || manager != "") {
			return errors.New("either name the accounts, or choose them with --from or --manager")
		}
		return nil
	}
	return cmd
}

// choose leaves the new decider's own accounts where they are, unless they are named.
func (a *app) choose(all []certify.Item, named []string, from, manager string, to certify.Decider) (items []certify.Item, err error) {
	roll := certify.NewRoll(all)
	for _, who := range named {
		i, err := roll.Find("", who)
		if err != nil {
			if i, err = roll.Find(who, ""); err != nil {
				return nil, found("%w; nothing was done", err)
			}
		}
		if !slices.ContainsFunc(items, func(other certify.Item) bool { return other.User.ID == i.User.ID }) {
			items = append(items, i)
		}
	}
	for _, i := range all {
		switch {
		case len(named) > 0, i.Decision.Word != "":
		case from != "" && !strings.EqualFold(i.Decider.String(), from), manager != "" && !strings.EqualFold(i.Manager, manager):
		case i.IsOwn(to.Address):
			a.err.Say(term.Warn, "%s stays with %s, since %v.", i.User.PrincipalID, i.Decider, certify.ErrOwnAccount)
		default:
			items = append(items, i)
		}
	}
	if operate.SortItems(items); len(items) == 0 {
		return nil, found("no unanswered account fits; nothing was done")
	}
	return items, nil
}
