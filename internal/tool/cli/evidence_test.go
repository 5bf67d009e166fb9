package cli_test

import (
	"context"
	"io"
	"os"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/signing"
)

// evidence NAME FOLDER publishes a signed certification that rests on the latest audit, and downloads it.
func evidence(ts *testscript.TestScript, _ bool, args []string) {
	s, ctx := running(ts), context.Background()
	audit, err := export.LatestFull(ctx, s.Audits())
	ts.Check(err)
	draft, err := export.NewDraft()
	ts.Check(err)
	defer draft.Discard()
	ts.Check(draft.Write(export.DecisionsCSV, func(out io.Writer) error { _, err := io.WriteString(out, "account,decision\n"); return err }))
	m := export.Manifest{Name: args[0], FinishedAt: s.Now(), Certification: &export.Certified{Population: *audit.Link(), Closing: *audit.Link()}}
	bucket := s.Audits().SignedBy(signing.New(s.AWS, s.SigningKeyARN)).Certifications()
	ts.Check(draft.Publish(ctx, bucket, &m))
	_, err = export.Folder(ts.MkAbs(args[1])).Fetch(ctx, bucket, m)
	ts.Check(err)
}

// windows FILE TO8 TO16 saves a text with a byte-order mark and CRLF, in UTF-8 and in UTF-16.
func windows(ts *testscript.TestScript, _ bool, args []string) {
	text := []rune{'\uFEFF'}
	for _, r := range ts.ReadFile(args[0]) {
		if r == '\n' {
			text = append(text, '\r')
		}
		text = append(text, r)
	}
	var wide []byte
	for _, unit := range utf16.Encode(text) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(string(text)), 0o600))
	ts.Check(os.WriteFile(ts.MkAbs(args[2]), wide, 0o600))
}
