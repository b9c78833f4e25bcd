package matfile

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"strconv"
)

// npyWriters write a table as an array of each dtype.
var npyWriters = map[string]func(*writer, *Table, *int64) error{
	"int8": writeArray[int8], "int16": writeArray[int16], "int32": writeArray[int32], "int64": writeArray[int64],
	"uint8": writeArray[uint8], "uint16": writeArray[uint16], "uint32": writeArray[uint32], "uint64": writeArray[uint64],
	"float32": writeArray[float32], "float64": writeArray[float64],
}

func (w *writer) writeNPY(t *Table) error {
	if w.DType != "" && npyWriters[w.DType] == nil {
		return fmt.Errorf("matfile: the dtype %q is not int8 to int64, uint8 to uint64, float32 or float64", w.DType)
	}
	t, err := t.normalised(true)
	if err != nil {
		return err
	}
	inf, err := w.integerForInf(t)
	if err != nil {
		return err
	}
	return npyWriters[cmp.Or(w.DType, w.defaultDType(t, inf))](w, t, inf)
}

// defaultDType prefers floats, which have an infinity, where they are exact. If the
// integer inf is to stand for infinity, whole numbers are written as integers.
func (w *writer) defaultDType(t *Table, inf *int64) string {
	kind := TypeOf(t).Kind
	whole := t.weights.decimals == 0 && !t.weights.isFloat()
	switch {
	case inf != nil && whole && kind == Int16 && *inf == int64(int16(*inf)) && !w.Max:
		return "int16"
	case inf != nil && whole:
		return "int64"
	case inf != nil:
		return "float64"
	case whole && kind == Int64 && t.weights.exceeds(maxExactFloat):
		return "int64"
	case kind == Float32, whole && kind == Int16:
		return "float32"
	}
	return "float64"
}

// arrayType describes the item type D of an array that is being written.
type arrayType[D item] struct {
	isFloat bool
	inf     D    // the item for infinity
	hasInf  bool // false if no item would read back as infinity; inf is then the greatest D
}

// newArrayType takes the integer that is to stand for infinity, if there is one.
func newArrayType[D item](named *int64, isMax bool) (a arrayType[D], _ error) {
	typ := reflect.TypeFor[D]()
	isSigned := typ.Kind() <= reflect.Int64
	a.isFloat = typ.Kind() >= reflect.Float32
	a.hasInf = named != nil || a.isFloat || isSigned && typ.Size() > 1
	switch {
	case named != nil:
		if a.inf = D(*named); !a.isFloat && (int64(a.inf) != *named || (a.inf < 0) != (*named < 0)) {
			return a, fmt.Errorf("matfile: %d cannot stand for infinity in an array of %v", *named, typ)
		}
	case a.isFloat && isMax:
		a.inf = D(math.Inf(-1))
	case a.isFloat:
		a.inf = D(math.Inf(1))
	case isSigned:
		a.inf = D(uint64(1)<<(typ.Bits()-1) - 1)
	default:
		a.inf-- // it wraps around to the greatest value
	}
	return a, nil
}

// itemOf returns the item for a weight that has the sign of the file.
func (a arrayType[D]) itemOf(n number) (D, *Error) {
	switch {
	case n.isInf() && !a.hasInf:
		return 0, errorf("%T has no value for infinity", a.inf).advise(fmt.Sprint(a.inf, " may stand for it"), Options{Inf: fmt.Sprint(a.inf)})
	case n.isInf():
		return a.inf, nil
	case a.isFloat:
		if d := D(n.nearestFloat()); d != a.inf && !math.IsInf(float64(d), 0) {
			return d, nil
		}
	default:
		v, whole, fits := n.scaled(0)
		if !whole {
			return 0, errorf("%v is not a whole number, which an array of %T needs", n, a.inf)
		}
		if d := D(v); fits && int64(d) == v && (d < 0) == (v < 0) && (d != a.inf || !a.hasInf) {
			return d, nil
		}
	}
	return 0, outOfRange(n.String(), fmt.Sprintf("the finite range of %T", a.inf))
}

// writeArray writes a table that is dense and in row-major order.
func writeArray[D item](w *writer, t *Table, named *int64) error {
	a, err := newArrayType[D](named, w.Max)
	if err != nil {
		return err
	}
	typ := reflect.TypeFor[D]()
	w.b = appendNPYHeader(w.b, typ.Name()[:1]+strconv.Itoa(int(typ.Size())), t.rows, t.cols)
	if err := w.flush(); err != nil {
		return err
	}
	stored, isOwnType := t.weights.list().items().([]D)
	ownType, _ := newArrayType[D](nil, false)
	isAsStored := isOwnType && a == ownType && !w.Max && t.weights.decimals == 0

	buffer := make([]D, min(t.weights.count, blockBytes/int(typ.Size())))
	for start := 0; start < t.weights.count; start += len(buffer) {
		block := buffer[:min(len(buffer), t.weights.count-start)]
		if isAsStored {
			block = stored[start:][:len(block)]
		} else if err := a.fill(w, block, t, start); err != nil {
			return err
		}
		if err := w.send(reinterpret[byte](block)); err != nil {
			return err
		}
	}
	return nil
}

// fill sets block to the items of t from index start on. It first tries to convert the
// stored numbers in bulk, and otherwise takes one entry at a time, which finds any error.
func (a arrayType[D]) fill(w *writer, block []D, t *Table, start int) error {
	isPlain := !w.Max && t.weights.decimals == 0
	hasTrueInf := a.isFloat && w.Inf == ""
	switch {
	case hasTrueInf && convertStored(block, &t.weights, start, D(math.Inf(1))):
		// Undo the scale, and under Max the sign. Both operands are exact, so
		// the quotient is rounded once, as in nearestFloat.
		unit := w.inFile(integer(powersOfTen[t.weights.decimals])).nearestFloat()
		for k := 0; k < len(block) && !isPlain; k++ {
			block[k] = D(float64(block[k])/unit) + 0 // −0 + 0 is 0
		}
		return nil
	case isPlain && a.hasInf && t.weights.storesIntegers() && convertStored(block, &t.weights, start, a.inf):
		return nil
	}
	for k := range block {
		var err *Error
		if block[k], err = a.itemOf(w.inFile(t.weights.at(start + k))); err != nil {
			return err.within("entry (%d, %d)", (start+k)/t.cols, (start+k)%t.cols)
		}
	}
	return nil
}
