package console

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/gateway"
	"github.com/helixprov/helixprov/internal/text/sheet"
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
	export.AccountsCSV:  "Every account, with its holder and who answers for it",
	export.DecisionsCSV: "Every account, who decided on it and why, and what came of it",
	export.UsersJSONL:   "Every account, exactly as Helix gave it",
	export.ChangesCSV:   "What changed in Helix since the audit before, and by whom",
	export.ActivityCSV:  "What was done and decided since the audit before",
	export.ManifestFile: "The hashes that show the files to be unchanged",

	export.SignatureFile: "The stack's signature of the manifest",
}

// filesOf links to the files of an export in a section.
func filesOf(section string, m export.Manifest) (files []fileView) {
	for _, f := range append(slices.Clone(m.Files), m.Seals()...) {
		view := fileView{Path: section + "/" + url.PathEscape(m.Name) + "/" + url.PathEscape(f.Name), Name: f.Name, About: contents[f.Name]}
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

func (v *visit) exportFile() error {
	m, _, err := operate.FindAudit(v.ctx, v.stack.Audits(), v.r.PathValue("name"), 0)
	if err == nil {
		err = v.sendFile(v.stack.Audits(), m)
	}
	return unlessGone(err)
}

func (v *visit) evidenceFile() error {
	m, err := operate.FindEvidence(v.ctx, v.stack, v.r.PathValue("name"))
	if err == nil {
		err = v.sendFile(v.stack.Audits().Certifications(), m)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return problem{http.StatusNotFound, "There is no such evidence", "It is written when a certification is closed, and may have been removed for its age.", toCertifications}
	}
	return err
}

// sendFile gives the file in the path, if the manifest lists it.
func (v *visit) sendFile(store export.Bucket, m export.Manifest) error {
	file := v.r.PathValue("file")
	switch i := slices.IndexFunc(m.Files, func(f export.File) bool { return f.Name == file }); {
	case i < 0 && !slices.Contains(m.Seals(), export.File{Name: file}):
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
		return err
	}
	defer func() { _ = body.Close() }()
	content, err := io.ReadAll(io.LimitReader(body, maxFile)) // whole, so that a failure is a page and not half a file
	if err != nil {
		return err
	}
	return v.attach(file, bytes.NewReader(content))
}

// bulkFile ends a file that cannot hold everyone with a row that says where the rest is.
func (v *visit) bulkFile() error {
	r, next, err := v.bulkPart(v.query("after"), bulkInFile)
	if err != nil {
		return err
	}
	var file bytes.Buffer
	table := sheet.NewWriter(&file, "person_id", "name", "email", "department", "account", "ground", "proposed")
	for i, c := range r.People {
		if i > 0 && file.Len() > maxFile-bulkRowRoom {
			next = r.People[i-1].PersonID
			break
		}
		login := ""
		if c.Account != nil {
			login = c.Account.PrincipalID
		}
		table.Row(clip(c.PersonID, 500), short(c.Name), short(c.HR.Email), short(c.Position.Department), short(login), v.groundOf(c), clip(c.Proposed, 500))
	}
	if next != "" {
		table.Row("", "", "", "", "", "", "More people follow at "+reviewPath(r)+"/people.csv?after="+url.QueryEscape(clip(next, 500)))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	return v.attach("review.csv", &file)
}

// bulkRowRoom is more than a row, the last row and the writer's buffer take.
const bulkRowRoom = 64 << 10
