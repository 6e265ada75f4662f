package a2aworker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"strings"
	"time"

	"github.com/a2aproject/a2a-go/v2/a2a"
)

// fetchTime bounds one try at one file.
const fetchTime = 15 * time.Minute

// fetch makes a file of a part that has a URL. One that the worker may not read is delivered as a link.
func (d *delivery) fetch(ctx context.Context, part *a2a.Part, artifactName string) error {
	link := string(part.URL())
	address, err := url.Parse(link)
	if err != nil || !isWeb(address) {
		d.keepLink(link, "it is not http or https")
		return nil
	}
	name := cmp.Or(part.Filename, strings.Trim(path.Base(address.Path), "./"), artifactName)
	name = fileName(name, part.MediaType, d.names)
	file, err := os.CreateTemp("", "guild-")
	if err != nil {
		return err
	}
	// Where an open file can be removed, even a worker that is killed leaves nothing.
	removed := os.Remove(file.Name()) == nil
	defer func() {
		if _ = file.Close(); !removed {
			_ = os.Remove(file.Name())
		}
	}()
	var size int64
	err = d.agent.retry(ctx, func() error {
		size, err = d.download(ctx, address, file)
		return err
	})
	if errors.Is(err, errPrivate) {
		d.keepLink(link, err.Error())
		return nil
	} else if err != nil {
		return fmt.Errorf("could not fetch %s from %s: %w", name, shown(address), err)
	}
	return d.upload(ctx, name, file, size)
}

// download stops one byte past the largest file, which upload then refuses.
func (d *delivery) download(ctx context.Context, address *url.URL, to io.WriterAt) (int64, error) {
	ctx, cancel := context.WithTimeout(ctx, fetchTime)
	defer cancel()
	response, err := d.agent.web.get(ctx, address)
	if err != nil {
		return 0, err
	}
	defer func() { _ = response.Body.Close() }()
	size, err := io.Copy(io.NewOffsetWriter(to, 0), io.LimitReader(response.Body, d.attempt.LargestFile+1))
	if _, ofDisk := errors.AsType[*fs.PathError](err); err != nil && !ofDisk {
		err = unanswered(err)
	}
	return size, err
}

func (d *delivery) keepLink(link, why string) {
	d.agent.tell(d.attempt, "A file is delivered as a link, since "+why+".")
	d.blocks = append(d.blocks, block{linkBlock, link})
}
