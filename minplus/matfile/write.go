package matfile

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/tropical/tropical/internal/atomicfile"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

// WriteFile writes m to a file, in the format of its extension (see [FormatOf])
// unless opts gives one. The file is replaced whole or not at all.
func WriteFile(path string, m *minplus.Matrix, opts Options) error {
	return WriteFileContext(context.Background(), path, m, opts)
}

// WriteFileContext is [WriteFile], but gives up once ctx is done and leaves the
// file as it was.
func WriteFileContext(ctx context.Context, path string, m *minplus.Matrix, opts Options) (err error) {
	return tableOf(raw.MatrixOf[int16](m.Raw()), 0).WriteFile(ctx, path, opts)
}

// Write writes m to w, as Text unless opts gives a format. A matrix without
// entries has no form as text, and is an error in Text, CSV and TSV.
func Write(w io.Writer, m *minplus.Matrix, opts Options) error {
	return tableOf(raw.MatrixOf[int16](m.Raw()), 0).Write(w, opts)
}

// WriteFile writes the table to a file, whole or not at all, as
// [WriteFileContext] does a matrix.
func (t *Table) WriteFile(ctx context.Context, path string, opts Options) (err error) {
	if opts.Format == "" {
		if opts.Format, err = FormatOf(path); err != nil {
			return err
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error { return t.write(ctx, w, opts) })
}

// Write writes the table to w, as Text unless opts gives a format. In text, each
// number has its shortest form.
//
// Unless opts gives a DType, an .npy file holds floats. They are float32 if the
// table's type is float32, or int16 without decimals, and otherwise float64. The
// exception is whole numbers that float64 would round. They are written as int64,
// with its greatest value for infinity.
func (t *Table) Write(w io.Writer, opts Options) error {
	return t.write(context.Background(), w, opts)
}

func (t *Table) write(ctx context.Context, to io.Writer, opts Options) error {
	if t.RowNames != nil && len(t.RowNames) != t.rows || t.ColNames != nil && len(t.ColNames) != t.cols {
		return fmt.Errorf("%w: %d and %d names for a %d×%d table", minplus.ErrShape, len(t.RowNames), len(t.ColNames), t.rows, t.cols)
	}
	if t.ToNames != nil && len(t.ToNames) != t.rows {
		return fmt.Errorf("%w: %d ToNames for a table of %d rows", minplus.ErrShape, len(t.ToNames), t.rows)
	}
	w := &writer{Options: opts, ctx: ctx, to: to}
	var err error
	switch format := cmp.Or(opts.Format, Text); format {
	case MatrixMarket:
		err = w.writeMatrixMarket(t)
	case NPY:
		err = w.writeNPY(t)
	case Text, CSV, TSV:
		err = w.writeText(t, map[Format]byte{Text: ' ', CSV: ',', TSV: '\t'}[format])
	default:
		err = fmt.Errorf("matfile: unknown format %q", format)
	}
	if err != nil {
		return err
	}
	return w.flush()
}

// writer is a buffer on the way to a file.
type writer struct {
	Options
	ctx context.Context
	to  io.Writer
	b   []byte
}

func (w *writer) flushIfFull() error {
	if len(w.b) < bufferBytes {
		return nil
	}
	return w.flush()
}

func (w *writer) flush() error {
	err := w.send(w.b)
	w.b = w.b[:0]
	return err
}

// send writes past the buffer.
func (w *writer) send(b []byte) error {
	if err := w.ctx.Err(); err != nil {
		return err
	}
	_, err := w.to.Write(b)
	return err
}

// integerForInf returns the integer to write for infinity, or nil if there is none.
func (w *writer) integerForInf(t *Table) (*int64, error) {
	if w.Inf == "" {
		return nil, nil
	}
	inf, err := strconv.ParseInt(w.Inf, 10, 64)
	if err != nil {
		return nil, fmt.Errorf("matfile: infinity can be written as an integer, not as %q", w.Inf)
	}
	s, stored := t.weights.span(0, t.weights.count), w.inFile(integer(inf)).nearestFloat()
	if stored < s.least.nearestFloat() || stored > s.greatest.nearestFloat() {
		return &inf, nil // no entry can equal it
	}
	for at, n := range t.entries() {
		if v, whole, fits := w.inFile(n).scaled(0); whole && fits && v == inf {
			return nil, fmt.Errorf("matfile: %d cannot stand for infinity: it is the value of entry (%d, %d)", inf, at.row, at.col)
		}
	}
	return &inf, nil
}

// writeMatrixMarket lists the finite entries. Parallel arcs are merged, since
// other programs would add them up.
func (w *writer) writeMatrixMarket(t *Table) error {
	t, err := t.normalised(false)
	if err != nil {
		return err
	}
	field, semiring := "integer", "(min,+): an absent entry is infinity"
	if t.weights.isFloat() || t.weights.decimals > 0 {
		field = "real"
	}
	if w.Max {
		semiring = "(max,+): an absent entry is minus infinity"
	}
	w.b = fmt.Appendf(w.b, "%%%%MatrixMarket matrix coordinate %s general\n%% %s, and a stored 0 is 0\n%d %d %d\n",
		field, semiring, t.rows, t.cols, t.NumEntries())
	for at, n := range t.entries() {
		w.b = append(strconv.AppendInt(w.b, int64(at.row)+1, 10), ' ')
		w.b = append(strconv.AppendInt(w.b, int64(at.col)+1, 10), ' ')
		w.b = append(w.inFile(n).appendTo(w.b), '\n')
		if err := w.flushIfFull(); err != nil {
			return err
		}
	}
	return nil
}
