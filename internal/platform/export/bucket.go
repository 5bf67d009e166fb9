package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
)

// Bucket is the Store in a stack's AuditBucket.
type Bucket struct {
	client *s3.Client
	name   string
	prefix string
	signer Signer // nil if nothing is signed
}

// NewS3 returns an S3 client. With an endpoint of its own, such as an
// emulator's, the bucket goes in the path and not in the host name.
func NewS3(cfg aws.Config) *s3.Client {
	return s3.NewFromConfig(cfg, func(o *s3.Options) {
		o.UsePathStyle = o.BaseEndpoint != nil
		o.DisableLogOutputChecksumValidationSkipped = true
	})
}

// NewBucket returns the audits' store in the named bucket.
func NewBucket(cfg aws.Config, name string) Bucket {
	return Bucket{client: NewS3(cfg), name: name, prefix: "audits/"}
}

// SignedBy returns a store in which signer signs whatever is published. With nil, nothing is signed.
func (b Bucket) SignedBy(signer Signer) Bucket {
	b.signer = signer
	return b
}

// Certifications returns the store of their evidence, in the same bucket.
func (b Bucket) Certifications() Bucket {
	b.prefix = "certifications/"
	return b
}

// URL returns where an export is.
func (b Bucket) URL(name string) string { return "s3://" + b.name + "/" + b.prefix + name + "/" }

// Names implements [Store].
func (b Bucket) Names(ctx context.Context) ([]string, error) {
	folders, _, err := b.list(ctx, b.prefix)
	return folders, err
}

// Files implements [Store].
func (b Bucket) Files(ctx context.Context, name string) ([]string, error) {
	_, files, err := b.list(ctx, b.prefix+name+"/")
	return files, err
}

func (b Bucket) list(ctx context.Context, under string) (folders, files []string, err error) {
	pages := s3.NewListObjectsV2Paginator(b.client, &s3.ListObjectsV2Input{Bucket: &b.name, Prefix: &under, Delimiter: aws.String("/")})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return nil, nil, fmt.Errorf("list s3://%s/%s: %w", b.name, under, err)
		}
		for _, p := range page.CommonPrefixes {
			folders = append(folders, strings.TrimSuffix(strings.TrimPrefix(aws.ToString(p.Prefix), under), "/"))
		}
		for _, object := range page.Contents {
			files = append(files, strings.TrimPrefix(aws.ToString(object.Key), under))
		}
	}
	slices.Sort(folders)
	return folders, files, nil
}

// Open implements [Store].
func (b Bucket) Open(ctx context.Context, name, file string) (io.ReadCloser, error) {
	out, err := b.client.GetObject(ctx, &s3.GetObjectInput{Bucket: &b.name, Key: aws.String(b.prefix + name + "/" + file)})
	if _, missing := errors.AsType[*types.NoSuchKey](err); missing {
		err = fs.ErrNotExist
	}
	if err != nil {
		return nil, fmt.Errorf("read %s%s: %w", b.URL(name), file, err)
	}
	return out.Body, nil
}

// Presign returns an address from which anyone can download a file, for a short time.
func (b Bucket) Presign(ctx context.Context, name, file string, life time.Duration) (string, error) {
	request, err := s3.NewPresignClient(b.client).PresignGetObject(ctx, &s3.GetObjectInput{
		Bucket: &b.name, Key: aws.String(b.prefix + name + "/" + file),
		ResponseCacheControl: aws.String("no-store"), ResponseContentDisposition: aws.String("attachment"),
	}, s3.WithPresignExpires(life))
	if err != nil {
		return "", fmt.Errorf("sign a link to %s%s: %w", b.URL(name), file, err)
	}
	return request.URL, nil
}

// ContentType is that of a file of an export.
func ContentType(file string) string {
	switch file {
	case ManifestFile:
		return "application/json"
	case SignatureFile:
		return "application/octet-stream"
	case UsersJSONL:
		return "application/jsonl"
	case ReportHTML:
		return "text/html; charset=utf-8"
	}
	return "text/csv; charset=utf-8"
}

func (b Bucket) put(ctx context.Context, name, file string, body io.ReadSeeker) error {
	_, err := b.client.PutObject(ctx, &s3.PutObjectInput{
		Bucket: &b.name, Key: aws.String(b.prefix + name + "/" + file), Body: body, ContentType: aws.String(ContentType(file)),
	})
	if err != nil {
		return fmt.Errorf("write %s%s: %w", b.URL(name), file, err)
	}
	return nil
}
