package export_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type signer struct{ *ecdsa.PrivateKey }

func newSigner() signer { return signer{must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))} }

func (signer) Name() string { return "a key" }

func (s signer) Sign(_ context.Context, digest [sha256.Size]byte) ([]byte, error) {
	return ecdsa.SignASN1(rand.Reader, s.PrivateKey, digest[:])
}

// shelf is a bucket that gets one export every two days. Tests call its audits A, B and so on.
type shelf struct {
	*sandbox.Sandbox
	t *testing.T

	now                  time.Time
	audit, certification *export.Link // the latest
	names                map[string]string
}

func newShelf(t *testing.T) *shelf {
	s := must(sandbox.Start(t.Context(), sandbox.Config{}))
	t.Cleanup(func() { _ = s.Close() })
	return &shelf{Sandbox: s, t: t, now: time.Date(2027, time.March, 1, 4, 0, 0, 0, time.UTC), names: map[string]string{}}
}

func (s *shelf) publish(bucket export.Bucket, m export.Manifest) *export.Link {
	draft := must(export.NewDraft())
	defer draft.Discard()
	must(0, draft.Write(export.ReportHTML, func(out io.Writer) error { _, err := io.WriteString(out, m.Name); return err }))
	m.FinishedAt, s.now = s.now, s.now.AddDate(0, 0, 2)
	must(0, draft.Publish(s.t.Context(), bucket, &m))
	return m.Link()
}

func (s *shelf) addAudits(by export.Signer, letters string) {
	for _, letter := range letters {
		s.audit = s.publish(s.Audits().SignedBy(by), export.Manifest{Name: export.Name(s.now), Previous: s.audit})
		s.names[string(letter)] = s.audit.Name
	}
}

// addCertification rests on the latest audit.
func (s *shelf) addCertification(by export.Signer, name string) {
	s.certification = s.publish(s.Audits().SignedBy(by).Certifications(), export.Manifest{
		Name: name, Previous: s.certification, Certification: &export.Certified{Population: *s.audit, Closing: *s.audit},
	})
}

func (s *shelf) key(name, file string) *string {
	if audit, ok := s.names[name]; ok {
		return new("audits/" + audit + "/" + file)
	}
	return new("certifications/" + name + "/" + file)
}

func (s *shelf) get(name, file string) string {
	body := must(export.NewS3(s.AWS).GetObject(s.t.Context(), &s3.GetObjectInput{Bucket: &s.AuditBucket, Key: s.key(name, file)})).Body
	defer func() { _ = body.Close() }()
	return string(must(io.ReadAll(body)))
}

func (s *shelf) put(name, file, text string) {
	must(export.NewS3(s.AWS).PutObject(s.t.Context(), &s3.PutObjectInput{Bucket: &s.AuditBucket, Key: s.key(name, file), Body: strings.NewReader(text)}))
}

func (s *shelf) remove(name string, files ...string) {
	for _, file := range files {
		must(export.NewS3(s.AWS).DeleteObject(s.t.Context(), &s3.DeleteObjectInput{Bucket: &s.AuditBucket, Key: s.key(name, file)}))
	}
}

func (s *shelf) edit(name, pattern, replacement string) {
	s.put(name, export.ManifestFile, regexp.MustCompile(pattern).ReplaceAllString(s.get(name, export.ManifestFile), replacement))
}

// strip makes an export look as if it had never been signed.
func (s *shelf) strip(name string) {
	s.remove(name, export.SignatureFile)
	s.edit(name, `,\s*"signed_with": ".*"`, "")
}

func (s *shelf) copy(from, to string) {
	for _, file := range allFiles {
		s.put(to, file, s.get(from, file))
	}
}

var allFiles = []string{export.ReportHTML, export.SignatureFile, export.ManifestFile}

// sum gives each verdict as its name, its signature and its problems' paths.
func (s *shelf) sum(verdicts ...export.Verdict) string {
	var lines []string
	for _, v := range verdicts {
		line := v.Name + " " + string(v.Signature)
		for _, p := range v.Problems {
			line += " !" + p.Path
		}
		for _, audit := range v.UncheckedAudits {
			line += " ?" + audit
		}
		lines = append(lines, line)
	}
	text := strings.Join(lines, ", ")
	for letter, name := range s.names {
		text = strings.ReplaceAll(text, name, letter)
	}
	return text
}

func TestVerifyTellsWhatBecameOfEachSignatureAndLink(t *testing.T) {
	key, other := newSigner(), newSigner()
	one, both := []*ecdsa.PublicKey{&key.PublicKey}, []*ecdsa.PublicKey{&other.PublicKey, &key.PublicKey}
	for _, c := range []struct {
		name string
		make func(*shelf)
		keys []*ecdsa.PublicKey
		want string
	}{
		{"exports from before signing pass as unsigned", func(s *shelf) { s.addAudits(nil, "AB"); s.addAudits(key, "C") }, one, "A none, B none, C valid"},
		{"without a key nothing is called valid", func(s *shelf) { s.addAudits(key, "A"); s.addAudits(nil, "B") }, nil, "A unchecked, B none"},
		{"an edited manifest fails", func(s *shelf) { s.addAudits(key, "A"); s.edit("A", `"users": 0`, `"users": 1`) }, one, "A invalid !A/manifest.sig"},
		{"a line end more fails", func(s *shelf) { s.addAudits(key, "A"); s.edit("A", `\n$`, "\n\n") }, one, "A invalid !A/manifest.sig"},
		{"an empty signature fails", func(s *shelf) { s.addAudits(key, "A"); s.put("A", export.SignatureFile, "") }, one, "A invalid !A/manifest.sig"},
		{"another export's signature fails", func(s *shelf) {
			s.addAudits(key, "AB")
			s.put("B", export.SignatureFile, s.get("A", export.SignatureFile))
		}, one, "A valid, B invalid !B/manifest.sig"},
		{"a lost signature fails, even the first and without a key", func(s *shelf) { s.addAudits(key, "A"); s.remove("A", export.SignatureFile) }, nil, "A none !A/manifest.sig"},
		{"every stripped export after a signed one fails", func(s *shelf) {
			s.addAudits(key, "A")
			s.addAudits(nil, "BC")
		}, one, "A valid, B none !B/manifest.sig, C none !C/manifest.sig"},
		{"the next export gives away a stripped first one", func(s *shelf) { s.addAudits(key, "AB"); s.strip("A") }, one, "A none, B valid !A/manifest.json"},
		{"an audit cannot claim to be older than its name", func(s *shelf) {
			s.addAudits(key, "A")
			s.audit = nil
			s.addAudits(nil, "B")
			s.edit("B", `"finished_at": "2027`, `"finished_at": "2020`)
		}, one, "A valid, B none !B/manifest.sig"},
		{"a replaced key needs the old one", func(s *shelf) { s.addAudits(other, "A"); s.addAudits(key, "B") }, one, "A invalid !A/manifest.sig, B valid"},
		{"either of two keys will do", func(s *shelf) { s.addAudits(other, "A"); s.addAudits(key, "B") }, both, "A valid, B valid"},
		{"an old audit under a new name fails", func(s *shelf) {
			s.addAudits(key, "A")
			s.names["B"] = export.Name(s.now)
			s.copy("A", "B")
		}, nil, "A unchecked, B unchecked !B/manifest.json"},

		{"certifications go by their times", func(s *shelf) {
			s.addAudits(nil, "A")
			s.addCertification(nil, "winter")
			s.addCertification(key, "spring")
			s.addCertification(key, "autumn")
		}, one, "A none, winter none, spring valid, autumn valid"},
		{"the oldest certification may have expired, with its audit", func(s *shelf) {
			s.addAudits(key, "A")
			s.addCertification(key, "winter")
			s.addCertification(key, "spring")
			s.addAudits(key, "B")
			s.addCertification(key, "autumn")
			s.remove("winter", allFiles...)
			s.remove("A", allFiles...)
		}, one, "B valid, spring valid ?A, autumn valid"},
		{"one that is gone from the middle fails", func(s *shelf) {
			s.addAudits(key, "A")
			s.addCertification(key, "winter")
			s.addCertification(key, "spring")
			s.addCertification(key, "autumn")
			s.remove("spring", allFiles...)
		}, one, "A valid, winter valid, autumn valid !spring/manifest.json"},
		{"an unsigned certification after a signed audit fails", func(s *shelf) {
			s.addAudits(nil, "A")
			unsigned := s.audit
			s.addAudits(key, "B")
			s.audit = unsigned
			s.addCertification(nil, "spring")
		}, one, "A none, B valid, spring none !spring/manifest.sig"},
		{"a certification cannot claim to be older than its audit", func(s *shelf) {
			s.addAudits(key, "A")
			s.addCertification(key, "spring")
			s.strip("spring")
			s.edit("spring", `"finished_at": "2027`, `"finished_at": "2020`)
		}, one, "A valid, spring none !spring/manifest.sig"},
		{"an old certification under a new name fails", func(s *shelf) {
			s.addAudits(key, "A")
			s.addCertification(key, "2027-Q1")
			s.copy("2027-Q1", "2027-Q2")
		}, one, "A valid, 2027-Q1 valid, 2027-Q2 valid !2027-Q2/manifest.json"},
		{"a certification seals both its audits", func(s *shelf) {
			s.addAudits(nil, "A")
			population := *s.audit
			s.audit = nil
			s.addAudits(nil, "B")
			s.publish(s.Audits().Certifications(), export.Manifest{Name: "spring", Certification: &export.Certified{Population: population, Closing: *s.audit}})
			s.edit("A", `"users": 0`, `"users": 1`)
			s.edit("B", `"users": 0`, `"users": 1`)
		}, nil, "A none, B none, spring none !A/manifest.json !B/manifest.json"},
		{"its audit cannot have expired before an older one", func(s *shelf) {
			s.addAudits(key, "AB")
			s.addCertification(key, "spring")
			s.remove("B", allFiles...)
		}, one, "A valid, spring valid !B/manifest.json"},
		{"its audit's name is no path", func(s *shelf) {
			s.audit = &export.Link{Name: "../elsewhere"}
			s.addCertification(nil, "spring")
		}, nil, "spring none !spring/manifest.json"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newShelf(t)
			c.make(s)
			var all, singly []export.Verdict
			for _, archive := range []export.Archive{{Store: s.Audits(), Keys: c.keys}, {Store: s.Audits().Certifications(), Audits: s.Audits(), Keys: c.keys}} {
				for _, v := range must(new(archive).VerifyAll(t.Context())) {
					all, singly = append(all, v), append(singly, must(new(archive).Verify(t.Context(), v.Name)))
				}
			}
			if diff := cmp.Diff(c.want, s.sum(all...)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
			if got := s.sum(singly...); got != c.want && !strings.Contains(c.name, "from the middle") {
				t.Errorf("one at a time: %s", got)
			}
		})
	}
}

func TestADownloadWithoutItsSignatureIsNoExport(t *testing.T) {
	s, folder := newShelf(t), export.Folder(t.TempDir())
	s.addAudits(newSigner(), "A")
	s.remove("A", export.SignatureFile)
	_, err := folder.Fetch(t.Context(), s.Audits(), must(export.LatestFull(t.Context(), s.Audits())))
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), export.SignatureFile) || len(must(export.VerifyAll(t.Context(), folder))) > 0 {
		t.Errorf("it ended with %v, or left a manifest", err)
	}
}
