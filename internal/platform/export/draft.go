package export

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Draft is an export that is being written. Its files wait on the local disk,
// so that memory does not grow with them and a failed audit publishes nothing.
type Draft struct {
	dir   string
	files []File
}

// NewDraft begins an export. Discard it when done.
func NewDraft() (*Draft, error) {
	dir, err := os.MkdirTemp("", "helixprov-audit-")
	if err != nil {
		return nil, fmt.Errorf("make a folder for the export: %w", err)
	}
	return &Draft{dir: dir}, nil
}

// Dir is the draft's folder, which may also hold the writer's scratch files.
func (d *Draft) Dir() string { return d.dir }

// Discard removes the local files.
func (d *Draft) Discard() { _ = os.RemoveAll(d.dir) }

// Write adds the file that fill writes.
func (d *Draft) Write(name string, fill func(io.Writer) error) error {
	file, err := os.Create(filepath.Join(d.dir, name))
	if err != nil {
		return err
	}
	hash := sha256.New()
	out := bufio.NewWriterSize(io.MultiWriter(file, hash), 64<<10)
	err = errors.Join(fill(out), out.Flush())
	size, seekErr := file.Seek(0, io.SeekCurrent)
	if err = errors.Join(err, seekErr, file.Close()); err != nil {
		return err
	}
	d.files = append(d.files, File{Name: name, Bytes: size, SHA256: hex.EncodeToString(hash.Sum(nil))})
	return nil
}

// Publish uploads the files, the signature if the bucket has a signer, and then
// m, which it completes. If m cannot be signed, nothing is uploaded.
func (d *Draft) Publish(ctx context.Context, bucket Bucket, m *Manifest) error {
	m.Format, m.Files, m.SignedWith = Format, d.files, ""
	if bucket.signer != nil {
		m.SignedWith = bucket.signer.Name()
	}
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return fmt.Errorf("encode the manifest: %w", err)
	}
	data = append(data, '\n')
	digest := sha256.Sum256(data)
	m.SHA256 = hex.EncodeToString(digest[:])

	var signature []byte
	if m.Signed() {
		if signature, err = bucket.signer.Sign(ctx, digest); err != nil {
			return fmt.Errorf("sign the manifest with %s: %w", m.SignedWith, err)
		}
	}
	for _, f := range d.files {
		file, err := os.Open(filepath.Join(d.dir, f.Name))
		if err != nil {
			return err
		}
		err = bucket.put(ctx, m.Name, f.Name, file)
		_ = file.Close() // it was only read
		if err != nil {
			return err
		}
	}
	if m.Signed() {
		if err := bucket.put(ctx, m.Name, SignatureFile, bytes.NewReader(signature)); err != nil {
			return err
		}
	}
	return bucket.put(ctx, m.Name, ManifestFile, bytes.NewReader(data))
}
