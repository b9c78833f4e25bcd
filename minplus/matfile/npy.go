package matfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// An .npy file is a header (npy_header.go) and then the items of the array, each of the
// same size. There are three ways to read them, from the fastest to the most general:
//
//   - readElements keeps them as they are, if their type is an element type.
//   - readNarrowed converts such items to int16, a block at a time.
//   - addItems decodes one item at a time. It alone handles the other types and byte
//     order, Options.Inf and Options.Max.

// arrayReader is the codec for an array.
type arrayReader struct {
	*reading
	npyHeader
	in     io.Reader
	decode func(item uint64) (number, *Error) // turns the bits of an item into a weight
}

// openArray reads the header of an array.
func (r *reading) openArray(in io.Reader) *arrayReader {
	a := &arrayReader{reading: r, in: in}
	a.readHeader()
	a.decode = r.npyDecoder(&a.npyHeader)
	return a
}

// readNPY reads a dense array from a source of size bytes, or of unknownSize.
func (r *reading) readNPY(in io.Reader, size int64) {
	a, t := r.openArray(in), r.table
	if a.kind == 'b' {
		r.failf("an array of bool has no weights; save numpy.where(a, 1, numpy.inf)")
	}
	a.checkType()
	if r.check(checkLimits(a.rows, a.cols, r.MaxEntries)); r.err != nil {
		return
	}
	t.rows, t.cols, t.DType = int(a.rows), int(a.cols), a.typeName()
	if a.byColumn {
		t.order = byColumns
	}
	if size != unknownSize {
		if held := (size - a.bytes) / int64(a.itemBytes); held < a.rows*a.cols {
			r.failf("the file ends after %d of its %d×%d entries", held, a.rows, a.cols)
		}
		t.weights.expected = t.rows * t.cols
	}
	r.check(checkDense(t.rows, t.cols, sizeOf[int16]()))
	isFloat16 := a.kind == 'f' && a.itemBytes == 2
	needsDecoding := isFloat16 || a.bigEndian != isBigEndian || r.Inf != "" || r.Max
	if read := elementReaders[t.DType]; read != nil && !needsDecoding && r.err == nil {
		read(a)
	} else {
		a.eachBlock(nil, a.addItems)
	}
}

// elementReaders read the arrays whose items are elements of a matrix as they stand.
var elementReaders = map[string]func(*arrayReader){
	"int16": readElements[int16], "int32": readElements[int32], "int64": readElements[int64],
	"float32": readElements[float32], "float64": readElements[float64],
}

// addItems decodes the items of a block, and adds them to the table.
func (a *arrayReader) addItems(block []byte) {
	w := &a.table.weights
	for ; len(block) > 0 && a.err == nil; block = block[a.itemBytes:] {
		n, err := a.decode(a.item(block))
		if err != nil {
			a.failAtItem(w.count, err)
			return
		}
		a.check(w.add(n))
	}
}

// failAtItem records an error in item k of the array.
func (a *arrayReader) failAtItem(k int, err *Error) {
	at := a.table.placeOf(k)
	a.check(err.within("entry [%d, %d]", at.row, at.col))
}

// readElements keeps the array in its own type, so that reading it is a copy and
// a scan. If the caller wants int16, or memory is short, it narrows the items instead.
func readElements[T raw.Element](a *arrayReader) {
	w := &a.table.weights
	if a.int16Only || memory.Check(2*sizeOf[T]()*float64(a.rows*a.cols)) != nil {
		readNarrowed[T](a)
		return
	}
	list := new(entryList[T])
	if a.check(list.reserve(w.expected)); a.err != nil {
		return
	}
	// If the file is known to hold all the items, they are read straight into place.
	list.last = list.last[:w.expected]
	seen, whole := simd.NoValues[T](), true
	a.eachBlock(reinterpret[byte](list.last), func(block []byte) {
		items := reinterpret[T](block)
		if seen = seen.Union(scan(items)); seen.Invalid { // NaN or −Inf
			k := slices.IndexFunc(items, element.Invalid[T])
			_, err := a.decode(a.item(block[k*a.itemBytes:]))
			a.failAtItem(w.count+k, err)
		}
		whole = whole && areWhole(items, max(-seen.Low, seen.High))
		if w.count += len(items); w.expected == 0 {
			a.check(list.pushAll(items))
		}
	})
	w.store, w.kind = list, kindOf[T]()
	areExactIntegers := whole && max(-float64(seen.Low), float64(seen.High)) <= maxExactFloat
	switch {
	case seen.Empty():
		w.kind = reflect.Int16
	case !element.IsFloat[T]() || areExactIntegers:
		w.kind = narrowest(int64(seen.Low), int64(seen.High))
	}
	a.knownSpan = new(spanOf(seen, 0))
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
func readNarrowed[T raw.Element](a *arrayReader) {
	w := &a.table.weights
	shorts := make([]int16, min(a.rows*a.cols, blockBytes/int64(a.itemBytes)))
	a.eachBlock(nil, func(block []byte) {
		items := reinterpret[T](block)
		switch same, isInt16 := any(items).([]int16); {
		case w.holdsShorts() && isInt16:
			a.check(w.addShorts(same))
		case w.holdsShorts() && convert(shorts, items, raw.Inf):
			a.check(w.addShorts(shorts[:len(items)]))
		default:
			a.addItems(block)
		}
	})
}

func (a *arrayReader) checkType() {
	if a.kind == 0 {
		a.failf("the dtype %q is not an integer or float of at most 64 bits; convert it with astype", abridge(a.dtype))
	}
}

// blockBytes is how much of an array is read or written at a time. It fits the
// second-level cache.
const blockBytes = 1 << 17

// eachBlock visits the bytes of the array, which must end the input, until there is an
// error. Each block holds whole items, and is aligned for them. If into is not empty,
// it has room for the whole array, and the blocks are its successive parts.
func (a *arrayReader) eachBlock(into []byte, visit func(block []byte)) {
	if a.err != nil {
		return
	}
	buffer := reinterpret[byte](make([]uint64, min(a.rows*a.cols, blockBytes/8)))
	part := fmt.Sprintf("its %d×%d entries", a.rows, a.cols)
	for left := a.rows * a.cols; left > 0 && a.err == nil; {
		items := min(left, int64(len(buffer)/a.itemBytes))
		block := buffer[:int(items)*a.itemBytes]
		if len(into) > 0 {
			block, into = into[:len(block)], into[len(block):]
		}
		if a.readFull(block, part); a.err == nil {
			visit(block)
		}
		left -= items
	}
	if a.err != nil {
		return
	}
	if _, err := io.ReadFull(a.in, make([]byte, 1)); err == nil {
		a.failf("more data follows the %d×%d array", a.rows, a.cols)
	} else if !errors.Is(err, io.EOF) {
		a.check(&Error{Err: err})
	}
}

// readFull fills b, unless there has been an error. A message calls it that part of the file.
func (a *arrayReader) readFull(b []byte, part string) {
	if a.err != nil {
		return
	}
	if _, err := io.ReadFull(a.in, b); isEnd(err) {
		a.failf("the file ends within %s", part)
	} else if err != nil {
		a.check(&Error{Err: err})
	}
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }
