package matfile

import (
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/memory"
)

// checkLimits refuses a shape beyond the stated limits.
func checkLimits(rows, cols, maxEntries int64) *Error {
	var err error
	switch {
	case max(rows, cols) > maxDimension:
		err = fmt.Errorf("a %d×%d matrix is beyond the limit of %d rows or columns", rows, cols, maxDimension)
	case rows*cols > min(maxEntries, math.MaxInt):
		err = fmt.Errorf("a %d×%d matrix is beyond the limit of %d entries", rows, cols, min(maxEntries, math.MaxInt))
	default:
		return nil
	}
	return &Error{Err: matching{err, minplus.ErrMemory}}
}

// checkMemory refuses a shape unless that many copies of it fit.
func checkMemory(rows, cols, copies int) *Error {
	if err := memory.Check(2 * float64(copies) * float64(rows) * float64(cols)); err != nil {
		return errorf("a %d×%d matrix: %w", rows, cols, err)
	}
	return nil
}

// entryList gathers entries in blocks, so that the memory taken follows what
// the file has been seen to hold, not what it promised.
type entryList struct {
	full  [][]int16
	block []int16
	count int // of the entries in full
}

// add appends entries, and fails if they could not also be joined.
func (l *entryList) add(entries ...int16) *Error {
	const leastBlock, greatestBlock = 1 << 8, 1 << 22
	for len(entries) > 0 {
		if len(l.block) == cap(l.block) {
			l.full, l.count = append(l.full, l.block), l.count+len(l.block)
			size := min(max(l.count/8, leastBlock), greatestBlock)
			if err := memory.Check(2 * float64(l.count+2*size)); err != nil {
				return errorf("after %d entries: %w", l.count, err)
			}
			l.block = make([]int16, 0, size)
		}
		n := min(len(entries), cap(l.block)-len(l.block))
		l.block, entries = append(l.block, entries[:n]...), entries[n:]
	}
	return nil
}

// join returns all the entries, and empties the list.
func (l *entryList) join() []int16 {
	defer func() { *l = entryList{} }()
	if l.count == 0 {
		return l.block
	}
	all := make([]int16, 0, l.count+len(l.block))
	for _, block := range l.full {
		all = append(all, block...)
	}
	return append(all, l.block...)
}

// fromColumns returns the matrix whose columns lie one after another in data.
func fromColumns(rows, cols int, data []int16) (*minplus.Matrix, error) {
	if min(rows, cols) <= 1 {
		return minplus.FromSlice(rows, cols, data)
	}
	transposed, err := minplus.FromSlice(cols, rows, data)
	if err != nil {
		return nil, err
	}
	if err := checkMemory(rows, cols, 1); err != nil {
		return nil, err
	}
	return transposed.Transpose(), nil
}
