package matfile

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/memory"
)

// checkShape refuses at once the shape that a header announces, if it is beyond
// a limit or the memory. A list is held to rows × columns only if it is to
// become a dense matrix.
func (r *reading) checkShape(rows, cols int64, isList bool) *Error {
	if isList && !r.int16Only {
		if max(rows, cols) > r.MaxEntries {
			return tooLarge("%d vertices are beyond the limit of %d entries", max(rows, cols), r.MaxEntries)
		}
		return checkSides(rows, cols)
	}
	if err := checkLimits(rows, cols, r.MaxEntries); err != nil {
		return err
	}
	return checkDense(int(rows), int(cols), sizeOf[int16]())
}

// checkLimits refuses a dense shape beyond the stated limits.
func checkLimits(rows, cols, maxEntries int64) *Error {
	if err := checkSides(rows, cols); err != nil {
		return err
	}
	if limit := min(maxEntries, math.MaxInt); rows*cols > limit {
		return tooLarge("a %d×%d matrix is beyond the limit of %d entries", rows, cols, limit)
	}
	return nil
}

func checkSides(rows, cols int64) *Error {
	if max(rows, cols) > maxDimension {
		return tooLarge("a %d×%d matrix is beyond the limit of %d rows or columns", rows, cols, maxDimension)
	}
	return nil
}

func tooLarge(format string, args ...any) *Error {
	return &Error{Err: matching{fmt.Errorf(format, args...), minplus.ErrMemory}}
}

// checkMemory refuses to allocate so many bytes unless they are available. The
// format and its arguments say what they are for.
func checkMemory(bytes float64, format string, args ...any) *Error {
	if err := memory.Check(bytes); err != nil {
		return errorf(format+": %w", append(args, err)...)
	}
	return nil
}

// checkDense refuses a dense shape unless it fits the memory at so many bytes an entry.
func checkDense(rows, cols int, entryBytes float64) *Error {
	return checkMemory(entryBytes*float64(rows)*float64(cols), "a %d×%d matrix", rows, cols)
}

func sizeOf[T any]() float64 { return float64(reflect.TypeFor[T]().Size()) }

// blocks is a list that grows a block at a time, so that the memory taken
// follows what the file has been seen to hold, not what it promised.
type blocks[T any] struct {
	full  [][]T
	last  []T
	count int // of the items in full
}

// reserve makes the first block large enough for that many items.
func (l *blocks[T]) reserve(capacity int) *Error {
	if err := checkMemory(sizeOf[T]()*float64(capacity), "%d entries", capacity); err != nil {
		return err
	}
	l.last = make([]T, 0, capacity)
	return nil
}

// push appends an item. It fails if memory is short.
func (l *blocks[T]) push(item T) *Error {
	if len(l.last) == cap(l.last) {
		if err := l.grow(); err != nil {
			return err
		}
	}
	l.last = append(l.last, item)
	return nil
}

// pushAll is push for each of the items.
func (l *blocks[T]) pushAll(items []T) *Error {
	for {
		n := min(len(items), cap(l.last)-len(l.last))
		l.last, items = append(l.last, items[:n]...), items[n:]
		if len(items) == 0 {
			return nil
		}
		if err := l.grow(); err != nil {
			return err
		}
	}
}

// grow starts a block of an eighth of the items so far. The memory must also have
// room for the copy of all the items, those of the new block too, that join will make.
func (l *blocks[T]) grow() *Error {
	const leastBlock, greatestBlock = 1 << 8, 1 << 22
	count := l.count + len(l.last)
	size := min(max(count/8, leastBlock), greatestBlock)
	if err := checkMemory(sizeOf[T]()*float64(count+2*size), "after %d entries", count); err != nil {
		return err
	}
	*l = blocks[T]{full: append(l.full, l.last), last: make([]T, 0, size), count: count}
	return nil
}

// join moves all the items into last.
func (l *blocks[T]) join() {
	if l.count > 0 {
		*l = blocks[T]{last: slices.Concat(append(l.full, l.last)...)}
	}
}
