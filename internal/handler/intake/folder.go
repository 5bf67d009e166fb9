package intake

import (
	"context"
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/source/roster"
)

// An upload is a source's if its first folder is that source's name. Any other folder is a way to keep
// order, and its rosters have no name. So a slip in a key would set one company's rows against another's ids.

func foldersOf(key string) []string {
	parts := strings.Split(key, "/")
	return parts[:len(parts)-1]
}

func firstFolder(key string) string { return append(foldersOf(key), "")[0] }

// optionsFor returns how the file under a key is read.
func (in *intake) optionsFor(key string) roster.Options {
	if options, err := in.sources.Options(firstFolder(key)); err == nil {
		return options
	}
	return in.sources.Unnamed
}

// misplaced says why an upload that has no source seems to be a source's, if it does. It may have no records.
func (in *intake) misplaced(ctx context.Context, key string, records employee.Records) (string, error) {
	bare := func(r employee.Record) bool { return r.Problem == "" && in.sources.Of(r.ID) == "" }
	if in.optionsFor(key).Source != "" || records.Len() > 0 && !packed.Any(records, bare) { // its ids say whose they are
		return "", nil
	}
	for _, folder := range foldersOf(key) {
		near := match.NearID(folder)
		for _, name := range in.sources.Names() {
			if near(name) != match.Far {
				return fmt.Sprintf("its folder %q looks like the source %s, whose keys begin with %[2]s/ exactly; a roster without a name needs another folder", folder, name), nil
			}
		}
	}
	return in.formerSource(ctx, firstFolder(key), records)
}

// sampledRows is how many of a file's ids are looked for under its folder's name.
const sampledRows = 8

// formerSource is for a name that was taken off the list while its export goes on.
func (in *intake) formerSource(ctx context.Context, folder string, records employee.Records) (string, error) {
	couldBeOne := roster.CheckSourceName(folder) == nil
	for i := 0; couldBeOne && i < records.Len(); i += 1 + records.Len()/sampledRows {
		r := records.At(i)
		id := roster.Qualified(folder, r.ID)
		if id == r.ID || r.Problem != "" {
			continue
		}
		known, err := in.ledger.Get(ctx, id)
		if err != nil {
			return "", err
		}
		if !known.Unmentioned() {
			return fmt.Sprintf("the ledger has person %.200s, and %s is not in RosterSources; list it, or use another folder for a roster without a name", id, folder), nil
		}
	}
	return "", nil
}

// folderNote says what a folder was taken for, in a stack where that can matter.
func (in *intake) folderNote(key string) string {
	if folder := firstFolder(key); folder != "" && !in.sources.IsEmpty() && in.optionsFor(key).Source == "" {
		return fmt.Sprintf("the folder %q is not in RosterSources, so this is a roster without a name", folder)
	}
	return ""
}
