package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/source/roster"
)

// sourceName is the value of --source. An empty one is refused, since a shell's unset variable
// would otherwise set one company's file against another's ids.
type sourceName string

func (n *sourceName) String() string { return string(*n) }
func (n *sourceName) Type() string   { return "string" }

func (n *sourceName) Set(name string) error {
	*n = sourceName(name)
	return roster.CheckSourceName(name)
}

func addSourceFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().Var((*sourceName)(name), "source", "the `name` of the source that the ids are from, which makes them NAME:ID; a stack must list it in RosterSources")
}

// withAnySource returns the parameters for work without a stack, where any name goes.
func withAnySource(p stack.Parameters, name string) stack.Parameters {
	// The scope has the field source only if some name is listed, and it must work for the parent's file too.
	p.RosterSources = cmp.Or(p.RosterSources, name, "any-source")
	return p
}

// rosterOptionsOf returns the options that an upload of the given source would be read with, unless others are given.
func rosterOptionsOf(p stack.Parameters, given roster.Options) (roster.Options, error) {
	settings := stack.Stack{Parameters: p}.Env(io.Discard).Settings()
	options, err := intake.RosterSources(settings).Options(given.Source)
	if err != nil {
		err = misuse("%w", err)
	}
	options.DateOrder, options.Encoding = cmp.Or(given.DateOrder, options.DateOrder), cmp.Or(given.Encoding, options.Encoding)
	if given.Columns != nil {
		options.Columns = given.Columns
	}
	return options, cmp.Or(settings.Err(), err)
}
