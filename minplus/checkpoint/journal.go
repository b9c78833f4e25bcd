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
	*directory
	file     *os.File
	size     int64 // the bytes in complete lines, to which a failed write is rolled back
	recorded int   // how many stripes or rows the whole directory holds

	dirty   atomic.Bool
	closing chan struct{}
	stopped chan struct{}
	syncErr error // may be read once stopped is closed
}

// withJournal creates a file in the directory, calls work to add records to it, and closes it.
// The directory already holds the given number of stripes or rows.
func (d *directory) withJournal(ctx context.Context, recorded int, work func(*journal) error) (err error) {
	if err := ctx.Err(); err != nil { // so that a cancelled run leaves no file
		return err
	}
	j := &journal{directory: d, recorded: recorded, closing: make(chan struct{}), stopped: make(chan struct{})}
	if err := j.create(); err != nil {
		return j.errWriting(err)
	}
	go j.syncPeriodically()
	defer func() {
		close(j.closing)
		<-j.stopped
		// A failure here matters more than a cancellation, since records may have been lost.
		if closeErr := cmp.Or(j.syncErr, j.file.Close()); closeErr != nil && (err == nil || errors.Is(err, ctx.Err())) {
			err = j.errWriting(closeErr)
		}
	}()
	return work(j)
}

// create creates the file, with its header.
func (j *journal) create() (err error) {
	if err := os.MkdirAll(j.dir, 0o777); err != nil {
		return err
	}
	path := filepath.Join(j.dir, strings.ToLower(rand.Text())+j.kind.extension)
	if j.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return err
	}
	if err = j.writeLine(j.problem.header(j.kind)); err != nil {
		j.file.Close()
		os.Remove(path)
	}
	return err
}

// add writes a record, which stands for count stripes or rows.
func (j *journal) add(record string, count int) error {
	if err := j.writeLine(record + " " + j.tag); err != nil {
		return j.errWriting(err)
	}
	j.recorded += count
	return nil
}

// writeLine writes a text with its checksum. It fails if an earlier sync has failed.
func (j *journal) writeLine(text string) error {
	select {
	case <-j.stopped:
		return j.syncErr
	default:
	}
	line := withChecksum(text)
	if _, err := j.file.WriteString(line); err != nil {
		_ = j.file.Truncate(j.size) // if this fails too, readers find a damaged line
		return err
	}
	j.size += int64(len(line))
	j.dirty.Store(true)
	return nil
}

func (j *journal) syncPeriodically() {
	defer close(j.stopped)
	syncDirectory(j.dir)
	syncDirectory(filepath.Join(j.dir, ".."))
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

// errWriting describes a failure to write, and says how much work is safe.
func (j *journal) errWriting(err error) error {
	if j.recorded == 0 {
		return fmt.Errorf("cannot write the checkpoint: %w", err)
	}
	return fmt.Errorf("cannot write the checkpoint, which keeps the %d %s recorded so far: %w", j.recorded, j.kind.records, err)
}
