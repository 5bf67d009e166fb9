package cli

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/event"
)

func (a *app) audit() *cobra.Command {
	return parent("audit", "Start, fetch and check audit exports, and list leavers", a.auditRun(), a.auditList(), a.auditGet(), a.auditVerify(), a.auditKey(), a.auditLeavers())
}

// parseFilters reads words such as type=PERSON,API.
func parseFilters(words []string) ([]event.Filter, error) {
	var filters []event.Filter
	for _, word := range words {
		field, values, _ := strings.Cut(word, "=")
		f := event.Filter{Field: strings.TrimSpace(field)}
		for value := range strings.SplitSeq(values, ",") {
			if value = strings.TrimSpace(value); value == "" || f.Field == "" {
				return nil, misuse("%q is not a filter such as type=PERSON or email=a@corp.example,b@corp.example", word)
			}
			f.Values = append(f.Values, value)
		}
		filters = append(filters, f)
	}
	return filters, nil
}

func (a *app) auditRun() *cobra.Command {
	var words []string
	var out string
	var timeout time.Duration
	cmd := a.onStack(&cobra.Command{
		Use:     "run",
		Short:   "Make an export now, and wait for it",
		Long:    "Make an export now, and wait for it. With a filter it has only the users, and no findings.",
		Example: "  helixprov audit run --stack helixprov --out audits\n  helixprov audit run --stack helixprov --filter type=EXTERNAL_PERSON",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		filters, err := parseFilters(words)
		if err != nil {
			return err
		}
		m, err := a.requestAudit(ctx, s, event.Event{ID: rand.Text(), Type: event.AuditSearch, Source: "helixprov", Filters: filters}, timeout)
		if err != nil {
			return err
		}
		a.printManifests([]export.Manifest{m})
		if out == "" {
			return nil
		}
		path, err := export.Folder(out).Fetch(ctx, s.Audits(), m)
		if err == nil {
			a.err.Line("Saved in %s", path)
		}
		return err
	})
	cmd.Flags().StringArrayVar(&words, "filter", nil, "only users with `field=value`, or one of several values with commas between; may be repeated")
	cmd.Flags().StringVar(&out, "out", "", "also download the export into this `folder`")
	cmd.Flags().DurationVar(&timeout, "timeout", 16*time.Minute, "how long to wait")
	return cmd
}

func (a *app) requestAudit(ctx context.Context, s stack.Stack, request event.Event, timeout time.Duration) (export.Manifest, error) {
	body, err := queue.Encode(request)
	if err != nil {
		return export.Manifest{}, err
	}
	earlier, err := s.Audits().Names(ctx)
	if err != nil {
		return export.Manifest{}, err
	}
	if _, err := s.Send(ctx, event.AuditSearch, body); err != nil {
		return export.Manifest{}, err
	}
	var result export.Manifest
	refusal := dlq.Open(s).Watch(body)
	err = a.await(ctx, "Seconds waited for the export:", timeout, func() (bool, error) {
		for m, err := range export.NewestFirst(ctx, s.Audits()) {
			if len(earlier) > 0 && err == nil && m.Name <= earlier[len(earlier)-1] {
				break
			}
			if err != nil && !errors.Is(err, export.ErrUnreadable) || m.Request.ID == request.ID {
				result = m
				return true, err
			}
		}
		letter, err := refusal(ctx)
		if letter != nil {
			err = found("the request was dead-lettered as %s: %s", letter.Reason, letter.Detail)
		}
		return false, err
	})
	if errors.Is(err, errTimedOut) {
		err = fmt.Errorf("no export after %s; the request stays queued, and the audit function's log says why", timeout)
	}
	return result, err
}

func (a *app) printManifests(manifests []export.Manifest) {
	list(a, manifests, []string{"EXPORT", "KIND", "USERS", "FINDINGS", "CHANGES"}, func(m export.Manifest) (term.Tone, []string) {
		if m.Full() {
			return term.Plain, []string{m.Name, "full", strconv.Itoa(m.Counts.Users), strconv.Itoa(m.Counts.Findings), strconv.Itoa(m.Counts.Changes)}
		}
		var words []string
		for _, f := range m.Filters {
			words = append(words, f.Field+"="+strings.Join(f.Values, ","))
		}
		return term.Plain, []string{m.Name, strings.Join(words, " "), strconv.Itoa(m.Counts.Users), "-", "-"}
	})
}

func (a *app) auditList() *cobra.Command {
	var limit int
	cmd := a.onStack(&cobra.Command{
		Use: "list", Short: "List the complete exports, newest first", Example: "  helixprov audit list --stack helixprov", Args: cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		var manifests []export.Manifest
		for m, err := range export.NewestFirst(ctx, s.Audits()) {
			if errors.Is(err, export.ErrUnreadable) {
				a.err.Say(term.Warn, "%s: %v", m.Name, err)
			} else if err != nil {
				return err
			} else if manifests = append(manifests, m); len(manifests) == limit {
				break
			}
		}
		if a.printManifests(manifests); len(manifests) == 0 {
			a.err.Line("There is no export yet. Make one with 'helixprov audit run'.")
		}
		return nil
	})
	cmd.Flags().IntVar(&limit, "limit", 30, "the greatest `number` to list; 0 lists all")
	return cmd
}

func (a *app) auditGet() *cobra.Command {
	var out string
	cmd := a.onStack(&cobra.Command{
		Use:     "get [EXPORT]",
		Short:   "Download an export and check it; by default the latest full one",
		Example: "  helixprov audit get --stack helixprov\n  helixprov audit get --stack helixprov 2026-03-02T02-00-00.000Z --out evidence",
		Args:    cobra.MaximumNArgs(1),
	}, func(ctx context.Context, s stack.Stack, names []string) error {
		var m export.Manifest
		var err error
		if len(names) > 0 {
			m, err = export.ReadManifest(ctx, s.Audits(), names[0])
		} else {
			m, err = export.LatestFull(ctx, s.Audits())
		}
		if errors.Is(err, fs.ErrNotExist) {
			return errors.New("there is no such export; 'helixprov audit list' shows those there are")
		}
		if err != nil {
			return err
		}
		return a.download(ctx, s.Audits(), m, out)
	})
	cmd.Flags().StringVar(&out, "out", "audits", "the `folder` to download into")
	return cmd
}

func (a *app) download(ctx context.Context, store export.Store, m export.Manifest, folder string) error {
	path, err := export.Folder(folder).Fetch(ctx, store, m)
	switch {
	case errors.Is(err, export.ErrDiffers):
		return found("%w", err)
	case err != nil:
		return err
	case a.json:
		term.JSON(a.out, struct {
			Path string `json:"path"`
			export.Manifest
		}{path, m})
	default:
		a.out.Line("%s", path)
	}
	return nil
}
