package matfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"strconv"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

// readNPY reads from a source of size bytes, or of unknownSize.
func readNPY(r io.Reader, size int64, opts Options) (*minplus.Matrix, error) {
	h, err := readNPYHeader(r)
	if err != nil {
		return nil, err
	}
	if err := checkLimits(h.rows, h.cols, opts.MaxEntries); err != nil {
		return nil, err
	}
	rows, cols := int(h.rows), int(h.cols)
	if held := (size - h.bytes) / int64(h.itemBytes); size != unknownSize && held < h.rows*h.cols {
		return nil, errorf("the file ends after %d of its %d×%d entries", held, rows, cols)
	}
	copies := 1
	if h.byColumn || size == unknownSize {
		copies = 2
	}
	if err := checkMemory(rows, cols, copies); err != nil {
		return nil, err
	}
	var list entryList
	if size != unknownSize {
		list.block = make([]int16, 0, rows*cols)
	}
	if err := h.readEntries(r, &list, newSentinel(opts.Inf)); err != nil {
		return nil, err
	}
	if _, err := io.ReadFull(r, make([]byte, 1)); err == nil {
		return nil, errorf("more data follows the %d×%d array", rows, cols)
	} else if !errors.Is(err, io.EOF) {
		return nil, &Error{Err: err}
	}
	if h.byColumn {
		return fromColumns(rows, cols, list.join())
	}
	return minplus.FromSlice(rows, cols, list.join())
}

func (h *npyHeader) readEntries(r io.Reader, list *entryList, inf sentinel) *Error {
	if h.kind == 'i' && h.itemBytes == 2 && inf.text == "" {
		inf = newSentinel(strconv.Itoa(raw.Inf))
	}
	total := h.rows * h.cols
	entries := make([]int16, min(total, bufferBytes/8))
	buffer := make([]byte, len(entries)*h.itemBytes)
	for done := int64(0); done < total; done += int64(len(entries)) {
		entries = entries[:min(int64(len(entries)), total-done)]
		if _, err := io.ReadFull(r, buffer[:len(entries)*h.itemBytes]); err != nil {
			return cutShort(err, fmt.Sprintf("its %d×%d entries", h.rows, h.cols))
		}
		for k := range entries {
			var err *Error
			if entries[k], err = h.entry(h.item(buffer[k*h.itemBytes:]), &inf); err != nil {
				return h.place(done+int64(k), err)
			}
		}
		if err := list.add(entries...); err != nil {
			return err
		}
	}
	return nil
}

func (h *npyHeader) place(index int64, err *Error) *Error {
	i, j := index/h.cols, index%h.cols
	if h.byColumn {
		i, j = index%h.rows, index/h.rows
	}
	err.Err = fmt.Errorf("entry [%d, %d]: %w", i, j, err.Err)
	return err
}

// item returns the bits of the item at the start of b.
func (h *npyHeader) item(b []byte) (item uint64) {
	switch h.itemBytes {
	case 1:
		item = uint64(b[0])
	case 2:
		item = uint64(binary.LittleEndian.Uint16(b))
	case 4:
		item = uint64(binary.LittleEndian.Uint32(b))
	default:
		item = binary.LittleEndian.Uint64(b)
	}
	if h.bigEndian {
		item = bits.ReverseBytes64(item) >> (64 - 8*h.itemBytes)
	}
	return item
}

func (h *npyHeader) entry(item uint64, inf *sentinel) (int16, *Error) {
	if h.kind == 'f' {
		return h.floatEntry(item, inf)
	}
	unused := 64 - 8*h.itemBytes
	signed := int64(item<<unused) >> unused
	magnitude, sign := item, ""
	if h.kind == 'i' && signed < 0 {
		magnitude, sign = -uint64(signed), "-"
	}
	if v, ok := inf.fromInteger(sign != "", magnitude); ok {
		return v, nil
	}
	return 0, outOfRange(sign + strconv.FormatUint(magnitude, 10))
}

func (h *npyHeader) floatEntry(item uint64, inf *sentinel) (int16, *Error) {
	var f float64
	switch h.itemBytes {
	case 2:
		f = fromFloat16(uint16(item))
	case 4:
		f = float64(math.Float32frombits(uint32(item)))
	default:
		f = math.Float64frombits(item)
	}
	switch {
	case f > math.MaxFloat64, inf.isNumber && f == inf.float:
		return minplus.Inf, nil
	case f >= raw.Least && f <= raw.Greatest && f == float64(int16(f)):
		return int16(f), nil
	case inf.isNumber && h.itemBytes == 4 && float32(f) == float32(inf.float), // 1e30 is no float32
		math.IsNaN(f) && inf.isWord("nan"),
		math.IsInf(f, -1) && inf.isWord("-inf"):
		return minplus.Inf, nil
	}
	text := strconv.FormatFloat(f, 'g', -1, max(32, 8*h.itemBytes))
	switch {
	case math.IsNaN(f), math.IsInf(f, -1):
		return 0, notANumber([]byte(text))
	case f != math.Trunc(f):
		return 0, notWhole(text)
	}
	return 0, outOfRange(text)
}

func fromFloat16(half uint16) float64 {
	exponent, fraction := int(half>>10&0x1f), float64(half&0x3ff)
	var f float64
	switch {
	case exponent == 0:
		f = math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		f = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		f = math.Inf(1)
	default:
		f = math.NaN()
	}
	if half>>15 == 1 {
		return -f
	}
	return f
}
