package matfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"reflect"
	"slices"
	"strconv"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// readNPY reads from a source of size bytes, or of unknownSize.
func (r *reading) readNPY(in io.Reader, size int64) (*Table, error) {
	h, err := readNPYHeader(in)
	if err != nil {
		return nil, err
	}
	if h.kind == 'b' {
		return nil, errorf("an array of bool has no weights; save numpy.where(a, 1, numpy.inf)")
	}
	if err := h.checkType(); err != nil {
		return nil, err
	}
	if err := checkLimits(h.rows, h.cols, r.MaxEntries); err != nil {
		return nil, err
	}
	t := &Table{rows: int(h.rows), cols: int(h.cols)}
	if h.byColumn {
		t.order = byColumns
	}
	if size != unknownSize {
		if held := (size - h.bytes) / int64(h.itemBytes); held < h.rows*h.cols {
			return nil, errorf("the file ends after %d of its %d×%d entries", held, h.rows, h.cols)
		}
		t.weights.expected = t.rows * t.cols
	}
	if err := checkMemory(t.rows, t.cols, sizeOf[int16]()); err != nil {
		return nil, err
	}
	t.DType = h.typeName()
	a := &arrayReader{reading: r, npyHeader: &h, table: t, decode: r.npyDecoder(&h)}
	read := elementReaders[t.DType]
	if read == nil || h.itemBytes == 2 && h.kind == 'f' || h.bigEndian != isBigEndian || r.Inf != "" || r.Max {
		read = func(a *arrayReader, in io.Reader) *Error { return h.eachBlock(in, a.addItems) }
	}
	if err := read(a, in); err != nil {
		return nil, err
	}
	t.weights.finish()
	return t, nil
}

// arrayReader is the codec for a dense array.
type arrayReader struct {
	*reading
	*npyHeader
	table  *Table
	decode func(item uint64) (number, *Error)
}

// elementReaders read the arrays whose items are elements of a matrix as they stand.
var elementReaders = map[string]func(*arrayReader, io.Reader) *Error{
	"int16": readElements[int16], "int32": readElements[int32], "int64": readElements[int64],
	"float32": readElements[float32], "float64": readElements[float64],
}

// addItems is the general path, which decodes one item at a time.
func (a *arrayReader) addItems(block []byte) *Error {
	w := &a.table.weights
	for ; len(block) > 0; block = block[a.itemBytes:] {
		n, err := a.decodeAt(w.count, block)
		if err != nil {
			return err
		}
		if err := w.add(n); err != nil {
			return err
		}
	}
	return nil
}

// decodeAt decodes the item at the start of b, which is item k of the array.
func (a *arrayReader) decodeAt(k int, b []byte) (number, *Error) {
	n, err := a.decode(a.item(b))
	if err != nil {
		at := a.table.placeOf(k)
		err.Err = fmt.Errorf("entry [%d, %d]: %w", at.row, at.col, err.Err)
	}
	return n, err
}

// readElements keeps the array in its own type, so that reading it is a copy and
// a scan. If the caller wants int16, or memory is short, it narrows the items instead.
func readElements[T raw.Element](a *arrayReader, in io.Reader) *Error {
	w := &a.table.weights
	if a.int16Only || memory.Check(2*sizeOf[T]()*float64(a.rows*a.cols)) != nil {
		return readNarrowed[T](a, in)
	}
	list := new(entryList[T])
	if err := list.reserve(w.expected); err != nil {
		return err
	}
	// If the file is known to hold all the items, they are read straight into place.
	seen, whole := simd.NoValues[T](), true
	err := a.eachBlockInto(in, reinterpret[byte](list.last[:w.expected]), func(block []byte) *Error {
		items := reinterpret[T](block)
		if seen = seen.Union(scan(items)); seen.Invalid {
			k := slices.IndexFunc(items, element.Invalid[T])
			_, err := a.decodeAt(w.count+k, block[k*a.itemBytes:]) // NaN or −Inf
			return err
		}
		whole = whole && areWhole(items, max(-seen.Low, seen.High))
		if w.count += len(items); w.expected > 0 {
			list.last = list.last[:w.count]
			return nil
		}
		return list.pushAll(items)
	})
	w.store, w.kind = list, kindOf[T]()
	switch {
	case seen.Empty():
		w.kind = reflect.Int16
	case !element.IsFloat[T]() || whole && max(-float64(seen.Low), float64(seen.High)) <= maxExactFloat:
		w.kind = narrowest(int64(seen.Low), int64(seen.High))
	}
	a.knownSpan = new(spanOf(seen, 0))
	return err
}

// areWhole reports whether each item is a whole number or infinite. No finite item
// has a magnitude above bound.
func areWhole[T raw.Element](items []T, bound T) bool {
	if !element.IsFloat[T]() {
		return true
	}
	// With p bits of precision, the floats from 2^(p−1) to 2^p are the integers. So
	// adding the middle of that range rounds a number below 2^(p−2) to an integer.
	// That is several times as fast as math.Trunc.
	limit := T(math.Ldexp(1, element.Precision[T]()-2))
	if bound >= limit {
		return !slices.ContainsFunc(items, func(v T) bool { return math.Trunc(float64(v)) != float64(v) })
	}
	middle := 3 * limit
	for ; len(items) >= 4; items = items[4:] {
		a, b, c, d := items[0], items[1], items[2], items[3]
		if a+middle-middle != a || b+middle-middle != b || c+middle-middle != c || d+middle-middle != d {
			return false
		}
	}
	return areWhole(items, limit)
}

// readNarrowed converts whole blocks to int16 for as long as they fit.
func readNarrowed[T raw.Element](a *arrayReader, in io.Reader) *Error {
	w := &a.table.weights
	shorts := make([]int16, min(a.rows*a.cols, blockBytes/int64(a.itemBytes)))
	return a.eachBlock(in, func(block []byte) *Error {
		items := reinterpret[T](block)
		if same, ok := any(items).([]int16); ok && w.holdsShorts() {
			return w.addShorts(same)
		}
		if w.holdsShorts() && convert(shorts, items, raw.Inf) {
			return w.addShorts(shorts[:len(items)])
		}
		return a.addItems(block)
	})
}

func (h *npyHeader) checkType() *Error {
	if h.kind == 0 {
		return errorf("the dtype %q is not an integer or float of at most 64 bits; convert it with astype", abridge(h.dtype))
	}
	return nil
}

// blockBytes is how much of an array is read or written at a time. It fits the
// second-level cache.
const blockBytes = 1 << 17

// eachItem visits the bits of each item of the array.
func (h *npyHeader) eachItem(in io.Reader, visit func(item uint64) *Error) *Error {
	return h.eachBlock(in, func(block []byte) *Error {
		for ; len(block) > 0; block = block[h.itemBytes:] {
			if err := visit(h.item(block)); err != nil {
				return err
			}
		}
		return nil
	})
}

// eachBlock visits the bytes of the array, which must end the input. Each block
// holds whole items, and is aligned for them.
func (h *npyHeader) eachBlock(in io.Reader, visit func(block []byte) *Error) *Error {
	return h.eachBlockInto(in, nil, visit)
}

// eachBlockInto is eachBlock, but if whole is not empty, it has room for the whole
// array, and the blocks are its successive parts.
func (h *npyHeader) eachBlockInto(in io.Reader, whole []byte, visit func(block []byte) *Error) *Error {
	buffer := reinterpret[byte](make([]uint64, min(h.rows*h.cols, blockBytes/8)))
	for left := h.rows * h.cols; left > 0; {
		items := min(left, int64(len(buffer)/h.itemBytes))
		block := buffer[:int(items)*h.itemBytes]
		if len(whole) > 0 {
			block, whole = whole[:len(block)], whole[len(block):]
		}
		if _, err := io.ReadFull(in, block); err != nil {
			return cutShort(err, fmt.Sprintf("its %d×%d entries", h.rows, h.cols))
		}
		if err := visit(block); err != nil {
			return err
		}
		left -= items
	}
	if _, err := io.ReadFull(in, make([]byte, 1)); err == nil {
		return errorf("more data follows the %d×%d array", h.rows, h.cols)
	} else if !errors.Is(err, io.EOF) {
		return &Error{Err: err}
	}
	return nil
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

// integer returns the value of an item of an integer type.
func (h *npyHeader) integer(item uint64) (negative bool, magnitude uint64) {
	unused := 64 - 8*h.itemBytes
	if extended := int64(item<<unused) >> unused; h.kind == 'i' && extended < 0 {
		return true, -uint64(extended)
	}
	return false, item
}

// npyDecoder returns the function that turns an item into a weight.
func (r *reading) npyDecoder(h *npyHeader) func(item uint64) (number, *Error) {
	if h.kind == 'f' {
		return r.floatDecoder(h.itemBytes)
	}
	inf := r.inf
	if h.kind == 'i' && h.itemBytes > 1 && r.Inf == "" { // as in memory
		inf = newSentinel(strconv.FormatUint(1<<(8*h.itemBytes-1)-1, 10))
	}
	return func(item uint64) (number, *Error) {
		negative, magnitude := h.integer(item)
		if inf.equals(negative, magnitude, 0) {
			return number{}, nil
		}
		n := signed(negative, magnitude, 0)
		if !n.isExact() {
			return n, outOfRange(strconv.FormatUint(magnitude, 10), "the finite range of int64")
		}
		return r.accept(n)
	}
}

func (r *reading) floatDecoder(itemBytes int) func(item uint64) (number, *Error) {
	kind, toFloat, named := reflect.Float64, math.Float64frombits, r.inf.float
	switch itemBytes {
	case 2:
		kind, named = reflect.Float32, roundToFloat16(named)
		toFloat = func(item uint64) float64 { return fromFloat16(uint16(item)) }
	case 4:
		kind, named = reflect.Float32, float64(float32(named))
		toFloat = func(item uint64) float64 { return float64(math.Float32frombits(uint32(item))) }
	}
	return func(item uint64) (number, *Error) {
		switch f := toFloat(item); {
		case r.inf.isNumber && f == named, f > math.MaxFloat64 && !r.Max:
			return number{}, nil
		case math.Abs(f) <= maxExactFloat && f == float64(int64(f)):
			return r.accept(integer(int64(f)))
		case math.IsNaN(f):
			return r.parse(line{}, cell{text: []byte("NaN")})
		case math.IsInf(f, 1):
			return r.parse(line{}, cell{text: []byte("inf")})
		case math.IsInf(f, -1):
			return r.parse(line{}, cell{text: []byte("-inf")})
		default:
			return r.accept(number{kind: kind, float: f})
		}
	}
}

// roundToFloat16 rounds to 11 significant bits, none of them below 2⁻²⁴.
func roundToFloat16(f float64) float64 {
	_, exponent := math.Frexp(f)
	lastBit := max(exponent-11, -24)
	return math.Ldexp(math.RoundToEven(math.Ldexp(f, -lastBit)), lastBit)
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
