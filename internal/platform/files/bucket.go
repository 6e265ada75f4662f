package files

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
)

// partSize is all the memory that one upload takes. S3 allows no less, and 10,000 parts.
const partSize = 5 << 20

// LargestFile is the most bytes that every Store can take.
const LargestFile = 10_000 * partSize

// ErrBadURL stands in for the parser's own error, which would quote the secret.
var ErrBadURL = errors.New("not a URL such as s3://bucket/prefix or https://key:secret@host/bucket/prefix")

type bucket struct {
	client       *s3.Client
	name, prefix string
}

// openBucket reads s3://bucket/prefix, or an endpoint's own http(s)://host/bucket/prefix. Either may have
// key:secret@ before its host, and ?region= after. What is left out comes from the usual AWS settings.
func openBucket(ctx context.Context, text string) (*bucket, error) {
	address, err := url.Parse(text)
	if err != nil || address.Host == "" {
		return nil, ErrBadURL
	}
	b := &bucket{name: address.Host, prefix: strings.Trim(address.Path, "/")}
	endpoint := address.Query().Get("endpoint")
	if address.Scheme == "http" || address.Scheme == "https" {
		endpoint = address.Scheme + "://" + address.Host
		b.name, b.prefix, _ = strings.Cut(b.prefix, "/")
	} else if address.Scheme != "s3" {
		return nil, ErrBadURL
	}
	if b.name == "" {
		return nil, ErrBadURL
	}
	settings, err := config.LoadDefaultConfig(ctx)
	if err != nil {
		return nil, fmt.Errorf("of no use with these AWS settings: %w", err)
	}
	if secret, given := address.User.Password(); given {
		settings.Credentials = credentials.NewStaticCredentialsProvider(address.User.Username(), secret, "")
	}
	b.client = s3.NewFromConfig(settings, func(o *s3.Options) {
		o.Region = cmp.Or(address.Query().Get("region"), o.Region, "us-east-1")
		if endpoint != "" {
			o.BaseEndpoint = &endpoint
		}
		o.UsePathStyle = o.BaseEndpoint != nil
		// Not every compatible server knows the newer checksums, and each file has one of ours.
		o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		o.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
	})
	ctx, cancel := context.WithTimeout(ctx, 15*time.Second)
	defer cancel()
	if _, err := b.client.HeadBucket(ctx, &s3.HeadBucketInput{Bucket: &b.name}); err != nil {
		return nil, fmt.Errorf("not a bucket that can be reached with its credentials: %w", err)
	}
	return b, nil
}

func (b *bucket) object(key string) *string { return new(path.Join(b.prefix, key)) }

// Put sends one part at a time. The SDK's own uploader holds several, and needs a module of its own.
func (b *bucket) Put(ctx context.Context, key string, content io.Reader) error {
	var part bytes.Buffer
	if err := readPart(&part, content); err != nil {
		return err
	}
	if part.Len() < partSize {
		whole := &s3.PutObjectInput{Bucket: &b.name, Key: b.object(key), Body: bytes.NewReader(part.Bytes())}
		_, err := b.client.PutObject(ctx, whole)
		return err
	}
	target := &s3.CreateMultipartUploadInput{Bucket: &b.name, Key: b.object(key)}
	upload, err := b.client.CreateMultipartUpload(ctx, target)
	if err != nil {
		return err
	}
	if err = b.putParts(ctx, upload, &part, content); err != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
		defer cancel()
		abort := &s3.AbortMultipartUploadInput{Bucket: &b.name, Key: upload.Key, UploadId: upload.UploadId}
		_, _ = b.client.AbortMultipartUpload(ctx, abort) // the first failure is the one to tell of
	}
	return err
}

func (b *bucket) putParts(
	ctx context.Context, upload *s3.CreateMultipartUploadOutput, part *bytes.Buffer, rest io.Reader,
) error {
	var sent []types.CompletedPart
	for number := int32(1); part.Len() > 0; number++ {
		reply, err := b.client.UploadPart(ctx, &s3.UploadPartInput{
			Bucket: &b.name, Key: upload.Key, UploadId: upload.UploadId,
			PartNumber: &number, Body: bytes.NewReader(part.Bytes()),
		})
		if err != nil {
			return err
		}
		sent = append(sent, types.CompletedPart{PartNumber: new(number), ETag: reply.ETag})
		if err := readPart(part, rest); err != nil {
			return err
		}
	}
	_, err := b.client.CompleteMultipartUpload(ctx, &s3.CompleteMultipartUploadInput{
		Bucket: &b.name, Key: upload.Key, UploadId: upload.UploadId,
		MultipartUpload: &types.CompletedMultipartUpload{Parts: sent},
	})
	return err
}

func readPart(part *bytes.Buffer, content io.Reader) error {
	part.Reset()
	_, err := part.ReadFrom(io.LimitReader(content, partSize))
	return err
}

func (b *bucket) Open(ctx context.Context, key string) (io.ReadCloser, error) {
	reply, err := b.client.GetObject(ctx, &s3.GetObjectInput{Bucket: &b.name, Key: b.object(key)})
	if _, missing := errors.AsType[*types.NoSuchKey](err); missing {
		return nil, fs.ErrNotExist
	} else if err != nil {
		return nil, err
	}
	return reply.Body, nil
}

func (b *bucket) Delete(ctx context.Context, key string) error {
	_, err := b.client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &b.name, Key: b.object(key)})
	return err
}
