// Package export is the stored form of an audit: its files, the manifest that
// seals them, and the places where they are kept.
package export

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// The files of an export. A filtered one has only the first four.
const (
	ManifestFile = "manifest.json"
	UsersCSV     = "users.csv"
	UsersJSONL   = "users.jsonl"
	AccountsCSV  = "accounts.csv"
	FindingsCSV  = "findings.csv"
	ChangesCSV   = "changes.csv"
	ActivityCSV  = "activity.csv"
	LeaversCSV   = "leavers.csv"
	ReportHTML   = "report.html"

	// DecisionsCSV is in a certification's evidence, with the last two above and a manifest.
	DecisionsCSV = "decisions.csv"

	// SignatureFile is beside a signed manifest, which cannot list it.
	SignatureFile = "manifest.sig"
)

// Format is that of the manifests that this version writes.
const Format = 1

const maxManifestBytes = 1 << 20

// ErrUnreadable means that a manifest exists and is not one that this version
// can read.
var ErrUnreadable = errors.New("the manifest cannot be read")

// Name returns the name of an export that began at t. Names sort by time, and
// have no colon, which Windows would refuse.
func Name(t time.Time) string { return t.UTC().Format(nameLayout) }

const nameLayout = "2006-01-02T15-04-05.000Z"

// TimeOf undoes [Name]. It is zero for any other text.
func TimeOf(name string) time.Time {
	t, _ := time.Parse(nameLayout, name)
	return t
}

// Manifest describes an export. It is written last, so an export without one
// is incomplete and counts for nothing.
type Manifest struct {
	Format     int       `json:"format"`
	Name       string    `json:"name"`
	StartedAt  time.Time `json:"started_at"`
	FinishedAt time.Time `json:"finished_at"`
	Request    Request   `json:"request,omitzero"`

	// Filters is empty for a full audit.
	Filters []event.Filter `json:"filters"`
	Tenant  Tenant         `json:"tenant"`
	Counts  Counts         `json:"counts"`
	Files   []File         `json:"files"`

	// Findings and Weeks sum up a full audit for the console. An earlier version's export lacks them.
	Findings []Tally `json:"findings,omitempty"`
	Weeks    []Week  `json:"weeks,omitempty"`

	// Previous is the export before this one, of any kind.
	Previous *Link `json:"previous,omitempty"`

	// ComparedWith is the full export that changes.csv and activity.csv start from.
	ComparedWith *Link `json:"compared_with,omitempty"`

	// Certification is set if this is the evidence of one, and no audit. Previous is then the certification before.
	Certification *Certified `json:"certification,omitempty"`

	Warnings []string `json:"warnings,omitempty"`

	// SignedWith names the key that signed, if one did. It is a hint for people, and no reason to trust that key.
	SignedWith string `json:"signed_with,omitempty"`

	// SHA256 is the hash of the manifest as it was read or published.
	SHA256 string `json:"-"`
}

// Request identifies what asked for an export.
type Request struct {
	ID     string `json:"id,omitempty"`
	Source string `json:"source,omitempty"`
}

// Tenant is the Helix tenant that was read.
type Tenant struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

// Counts are the rows of the CSV files.
type Counts struct {
	Users    int `json:"users"`
	Findings int `json:"findings"`
	Changes  int `json:"changes"`
	Activity int `json:"activity"`

	// Linked are those of the users who are linked to a person. An earlier version's export lacks it.
	Linked int `json:"linked,omitempty"`
}

// Certified is what a certification's manifest has beyond an audit's.
type Certified struct {
	StartedBy string `json:"started_by"`
	ClosedBy  string `json:"closed_by"`
	Due       string `json:"due"`

	// Population is the audit whose users were certified, and Closing the one that read them again.
	Population Link `json:"population"`
	Closing    Link `json:"closing"`

	// The leavers are those from one time until the other. The first is zero for the first certification.
	LeaversFrom  time.Time `json:"leavers_from,omitzero"`
	LeaversUntil time.Time `json:"leavers_until"`

	// Results count the accounts by what came of them.
	Results []Tally `json:"results"`
}

// Tally is how many findings, or results, of one kind there are.
type Tally struct {
	Kind  string `json:"kind"`
	Count int    `json:"count"`
}

// Week counts what the stack did to accounts.
type Week struct {
	From    string `json:"from"` // the date of its Monday, in the stack's zone
	Made    int    `json:"made"`
	Changed int    `json:"changed"`
	Deleted int    `json:"deleted"`
}

// File is one file of an export.
type File struct {
	Name   string `json:"name"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

// Link names an earlier export and seals its manifest.
type Link struct {
	Name   string `json:"name"`
	SHA256 string `json:"manifest_sha256"`
}

// Full reports whether m is of a full audit.
func (m Manifest) Full() bool { return len(m.Filters) == 0 }

// Signed reports whether m says that it has a signature.
func (m Manifest) Signed() bool { return m.SignedWith != "" }

// Seals returns the files that m has beside those that it lists: itself, and its signature.
func (m Manifest) Seals() []File {
	if m.Signed() {
		return []File{{Name: ManifestFile}, {Name: SignatureFile}}
	}
	return []File{{Name: ManifestFile}}
}

// Has reports whether m lists a file.
func (m Manifest) Has(file string) bool {
	return slices.ContainsFunc(m.Files, func(f File) bool { return f.Name == file })
}

// Link returns a link to m, which must have been read or published.
func (m Manifest) Link() *Link { return &Link{Name: m.Name, SHA256: m.SHA256} }

// Store is a place that holds exports.
type Store interface {
	// Names lists the exports, complete or not, in order.
	Names(ctx context.Context) ([]string, error)

	// Files lists the files of an export.
	Files(ctx context.Context, name string) ([]string, error)

	// Open reads a file. If there is none, the error is [fs.ErrNotExist].
	Open(ctx context.Context, name, file string) (io.ReadCloser, error)
}

// ReadManifest reads the manifest of an export. With [ErrUnreadable], the
// result still has its Name and SHA256.
func ReadManifest(ctx context.Context, store Store, name string) (Manifest, error) {
	body, err := store.Open(ctx, name, ManifestFile)
	if err != nil {
		return Manifest{}, err
	}
	defer func() { _ = body.Close() }()
	data, err := io.ReadAll(io.LimitReader(body, maxManifestBytes))
	if err != nil {
		return Manifest{}, fmt.Errorf("read %s/%s: %w", name, ManifestFile, err)
	}
	sum := sha256.Sum256(data)
	bare := Manifest{Name: name, SHA256: hex.EncodeToString(sum[:])}
	m := bare
	if err := json.Unmarshal(data, &m); err != nil {
		return bare, fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	if m.Format < 1 || m.Format > Format {
		return bare, fmt.Errorf("%w: it has format %d, and this version reads format %d", ErrUnreadable, m.Format, Format)
	}
	// These names become paths when an export is fetched or checked.
	if !plainName(m.Name) || m.Previous != nil && !plainName(m.Previous.Name) ||
		len(m.Files) == 0 || slices.ContainsFunc(m.Files, func(f File) bool { return !plainName(f.Name) }) {
		return bare, fmt.Errorf("%w: it lists no files, or a name that is not a plain one", ErrUnreadable)
	}
	return m, nil
}

func plainName(name string) bool {
	return strings.Trim(name, ".") != "" && !strings.ContainsAny(name, `/\:`)
}

// NewestFirst yields the manifests of the complete exports in store. It goes
// on after [ErrUnreadable], and ends at any other error.
func NewestFirst(ctx context.Context, store Store) iter.Seq2[Manifest, error] {
	return func(yield func(Manifest, error) bool) {
		names, err := store.Names(ctx)
		if err != nil {
			yield(Manifest{}, err)
			return
		}
		for _, name := range slices.Backward(names) {
			m, err := ReadManifest(ctx, store, name)
			if errors.Is(err, fs.ErrNotExist) {
				continue
			}
			if !yield(m, err) || err != nil && !errors.Is(err, ErrUnreadable) {
				return
			}
		}
	}
}

// LatestFull returns the manifest of the newest full export, or [fs.ErrNotExist].
func LatestFull(ctx context.Context, store Store) (Manifest, error) {
	for m, err := range NewestFirst(ctx, store) {
		if errors.Is(err, ErrUnreadable) {
			return m, fmt.Errorf("%s: %w", m.Name, err)
		}
		if err != nil || m.Full() {
			return m, err
		}
	}
	return Manifest{}, fs.ErrNotExist
}
