package main

import (
	"context"
	"io"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/internal/atomicfile"
	"github.com/tropical/tropical/minplus/matfile"
)

func (j *job) writePicture(set *domination.Labelling) error {
	j.writingFile.Lock()
	defer j.writingFile.Unlock()
	return atomicfile.Write(j.svg, func(w io.Writer) error { return set.WriteSVG(interruptible{j.ctx, w}) })
}

func (j *job) writeMatrix() error {
	if err := cli.CheckWritable(j.matrix); err != nil {
		return err
	}
	j.progress.report(domination.Status{Stage: "building the matrix"})
	transfer, err := domination.NewTransfer(j.ctx, j.problem(j.firstM))
	if err != nil {
		return err
	}
	matrix, err := transfer.Dense(j.ctx)
	if err != nil {
		return err
	}
	j.progress.report(domination.Status{Stage: "writing the matrix"})
	j.writingFile.Lock()
	defer j.writingFile.Unlock()
	return matfile.WriteFileContext(j.ctx, j.matrix, matrix, matfile.Options{})
}

// interruptible is a writer that fails once its context has ended, so that a
// signal also stops the writing of a large result.
type interruptible struct {
	ctx context.Context
	io.Writer
}

func (w interruptible) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(data)
}
