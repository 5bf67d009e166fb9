package console

import (
	"bytes"
	"io"
	"mime"
	"net/url"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/gateway"
)

const (
	maxFile = gateway.MaxReply

	// linkLife is how long a file that is too large for a reply can be fetched from the bucket.
	linkLife = time.Minute
)

// contents says what each file of an export has.
var contents = map[string]string{
	export.ReportHTML:   "The report, to read or print",
	export.FindingsCSV:  "Every finding",
	export.LeaversCSV:   "Every leaver, and when their accounts went",
	export.UsersCSV:     "Every account",
	export.UsersJSONL:   "Every account, exactly as Helix gave it",
	export.ChangesCSV:   "What changed in Helix since the audit before, and by whom",
	export.ActivityCSV:  "What was done and decided since the audit before",
	export.ManifestFile: "The hashes that show the files to be unchanged",
}

func filesOf(m export.Manifest) (files []fileView) {
	for _, f := range append(slices.Clone(m.Files), export.File{Name: export.ManifestFile}) {
		view := fileView{Path: "/audits/" + url.PathEscape(m.Name) + "/" + url.PathEscape(f.Name), Name: f.Name, About: contents[f.Name]}
		if f.Bytes > 0 {
			view.Size = number(int(f.Bytes+1023)>>10) + " KB"
		}
		files = append(files, view)
	}
	return files
}

// attach sends a file to be saved. It is never shown as a page of the console's.
func (v *visit) attach(name string, content io.Reader) error {
	v.w.Header().Set("Content-Type", export.ContentType(name))
	v.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	_, err := io.Copy(v.w, content)
	return err
}

// exportFile gives only what a manifest lists.
func (v *visit) exportFile() error {
	store, file := v.stack.Audits(), v.r.PathValue("file")
	m, _, err := operate.FindAudit(v.ctx, store, v.r.PathValue("name"), 0)
	if err != nil {
		return unlessGone(err)
	}
	switch i := slices.IndexFunc(m.Files, func(f export.File) bool { return f.Name == file }); {
	case i < 0 && file != export.ManifestFile:
		return errNoPage
	case i >= 0 && m.Files[i].Bytes > maxFile:
		address, err := store.Presign(v.ctx, m.Name, file, linkLife)
		if err != nil {
			return err
		}
		return v.goTo(address)
	}
	body, err := store.Open(v.ctx, m.Name, file)
	if err != nil {
		return unlessGone(err)
	}
	defer func() { _ = body.Close() }()
	content, err := io.ReadAll(io.LimitReader(body, maxFile)) // whole, so that a failure is a page and not half a file
	if err != nil {
		return err
	}
	return v.attach(file, bytes.NewReader(content))
}
