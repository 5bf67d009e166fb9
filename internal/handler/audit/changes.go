package audit

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/pkg/helix"
)

// writeChanges writes changes.csv: how users differs from the baseline. Without
// one, it has only its header.
func writeChanges(out io.Writer, base *baseline, users *userIndex, ours deeds, page *report.Page) error {
	table := sheet.NewWriter(out, "change", "user_id", "principal_id", "email", "field", "before", "after", "by_this_stack")
	if base == nil {
		return table.Flush()
	}
	row := func(change string, u helix.User, d history.Difference, byUs bool) {
		table.Row(change, u.ID, u.PrincipalID, u.Email, d.Field, d.From, d.To, strconv.FormatBool(byUs))
		page.Changes.Rows++
	}
	kept := make([]bool, users.len())
	err := eachUser(base.usersPath, func(old helix.User) error {
		position, ok := users.position(old.ID)
		if !ok {
			byUs := ours.has(string(history.Deleted), old.ID)
			row("removed", old, history.Difference{}, byUs)
			page.Changes.Removed.Add(byUs)
			return nil
		}
		kept[position] = true
		user, err := users.get(position)
		differences, allByUs := history.Differences(old, user), true
		for _, d := range differences {
			byUs := ours.has(user.ID, d.Field, d.To)
			row("changed", user, d, byUs)
			allByUs = allByUs && byUs
		}
		if len(differences) > 0 {
			page.Changes.Changed.Add(allByUs)
		}
		return err
	})
	for position := 0; position < len(kept) && err == nil; position++ {
		if kept[position] {
			continue
		}
		var user helix.User
		user, err = users.get(position)
		byUs := ours.has(string(history.Created), user.ID) || ours.has(string(history.Created), "login", strings.ToLower(user.PrincipalID))
		row("added", user, history.Difference{}, byUs)
		page.Changes.Added.Add(byUs)
	}
	return errors.Join(err, table.Flush())
}

func eachUser(path string, visit func(helix.User) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	for lines := json.NewDecoder(file); lines.More(); {
		var user helix.User
		if err := lines.Decode(&user); err != nil {
			return fmt.Errorf("read the previous export's users: %w", err)
		}
		if err := visit(user); err != nil {
			return err
		}
	}
	return nil
}
