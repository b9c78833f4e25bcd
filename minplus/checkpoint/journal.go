package checkpoint

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"
)

// syncInterval bounds the work that is lost if the machine crashes. If only the process
// dies, nothing that it has appended is lost.
const syncInterval = 2 * time.Second

// journal is the append-only file of one run. It is synced to the disk in the background,
// so that a slow file server does not hold up the sweep.
type journal struct {
	file *os.File
	size int64 // the bytes in complete lines, to which a failed write is rolled back

	dirty   atomic.Bool
	closing chan struct{}
	stopped chan struct{}
	syncErr error // may be read once stopped is closed
}

func createJournal(dir string, k kind, p Problem) (*journal, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, strings.ToLower(rand.Text())+k.extension)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	j := &journal{file: file, closing: make(chan struct{}), stopped: make(chan struct{})}
	if err := j.append(withChecksum(p.header(k))); err != nil {
		file.Close()
		os.Remove(path)
		return nil, err
	}
	go j.syncPeriodically(dir)
	return j, nil
}

// append writes a line. It fails if an earlier sync has failed.
func (j *journal) append(line string) error {
	select {
	case <-j.stopped:
		return j.syncErr
	default:
	}
	if _, err := j.file.WriteString(line); err != nil {
		_ = j.file.Truncate(j.size) // if this fails too, readers find a damaged line
		return err
	}
	j.size += int64(len(line))
	j.dirty.Store(true)
	return nil
}

func (j *journal) syncPeriodically(dir string) {
	defer close(j.stopped)
	syncDirectory(dir)
	syncDirectory(filepath.Join(dir, ".."))
	ticker := time.NewTicker(syncInterval)
	defer ticker.Stop()
	for last := false; !last && j.syncErr == nil; {
		select {
		case <-ticker.C:
		case <-j.closing:
			last = true
		}
		if j.dirty.Swap(false) {
			j.syncErr = j.file.Sync()
		}
	}
}

// syncDirectory makes the new entries of a directory durable, if the system allows that.
func syncDirectory(dir string) {
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		d.Close()
	}
}

// closeAndReport closes the journal. If that fails, and *err is nil or only a cancellation,
// it sets *err to the failure: the caller must learn that records may have been lost.
func (j *journal) closeAndReport(ctx context.Context, err *error, describe func(error) error) {
	if closeErr := j.close(); closeErr != nil && (*err == nil || errors.Is(*err, ctx.Err())) {
		*err = describe(closeErr)
	}
}

func (j *journal) close() error {
	close(j.closing)
	<-j.stopped
	return cmp.Or(j.syncErr, j.file.Close())
}

// errWriting describes a failure to write, after so many stripes or rows were recorded.
func (k kind) errWriting(recorded int, err error) error {
	if recorded == 0 {
		return fmt.Errorf("cannot write the checkpoint: %w", err)
	}
	return fmt.Errorf("cannot write the checkpoint, which keeps the %d %s recorded so far: %w", recorded, k.records, err)
}
