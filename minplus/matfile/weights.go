package matfile

import (
	"math"
	"reflect"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// weights is a list of numbers, stored in the narrowest type that holds them
// all. Exact numbers share one scale: each is stored times 10^decimals. When no
// scale fits int64, or a float comes, all become floats.
//
// The list is copied when its type or scale grows. That happens at most 4 +
// maxDecimals times, so adding takes constant time on average.
type weights struct {
	store store // nil until a number is added
	// kind is the narrowest type that holds the numbers. It is the type of the
	// store, except that an array which was read whole keeps its own, wider type.
	// Kinds are ordered as they widen: Int16, Int32, Int64, Float32, Float64.
	kind     reflect.Kind
	decimals int
	// least ≤ 0 ≤ greatest bound the finite integers in the store.
	least, greatest int64
	count           int
	expected        int // the final count, if the file is known to hold that many
}

// store is an entryList of some element type.
type store interface {
	// add takes a number that the type holds; an exact one, at the store's scale.
	add(n number) *Error
	// join ends the adding. Only then may at be called.
	join()
	at(k, decimals int) number
	// items returns the slice of all the elements.
	items() any
	countFinite() int
	// span describes the elements from index from up to index to.
	span(from, to, decimals int) span
}

// span is the range of some weights. Both bounds are infinite if all weights are.
type span struct {
	least, greatest number
	hasInf          bool
}

// newStore has the constructor of a store for each kind. Its argument is the capacity.
var newStore = map[reflect.Kind]func(int) (store, *Error){
	reflect.Int16: newEntryList[int16], reflect.Int32: newEntryList[int32], reflect.Int64: newEntryList[int64],
	reflect.Float32: newEntryList[float32], reflect.Float64: newEntryList[float64],
}

func weightsOf[T raw.Element](data []T, decimals int) weights {
	return weights{store: &entryList[T]{blocks[T]{last: data}}, kind: kindOf[T](), decimals: decimals, count: len(data)}
}

func (w *weights) isFloat() bool { return w.kind >= reflect.Float32 }

func (w *weights) add(n number) *Error {
	// Most weights are int16 within the bounds seen so far. They avoid the cost of the interface.
	short, isShort := w.store.(*entryList[int16])
	within := n.isExact() && n.decimals == w.decimals && w.least <= n.digits && n.digits <= w.greatest
	switch {
	case isShort && within:
		w.count++
		return short.push(int16(n.digits))
	case isShort && n.isInf():
		w.count++
		return short.push(raw.Inf)
	case !within || w.store == nil:
		var err *Error
		if n, err = w.makeRoom(n); err != nil {
			return err
		}
	}
	w.count++
	return w.store.add(n)
}

// holdsShorts reports whether the store is of whole int16.
func (w *weights) holdsShorts() bool { return w.kind == reflect.Int16 && w.decimals == 0 }

// addShorts adds many numbers to a store that holdsShorts.
func (w *weights) addShorts(shorts []int16) *Error {
	if seen := scan(shorts); !seen.Empty() {
		w.least, w.greatest = min(w.least, int64(seen.Low)), max(w.greatest, int64(seen.High))
	}
	w.count += len(shorts)
	return w.store.(*entryList[int16]).pushAll(shorts)
}

// makeRoom widens the store if n needs that, and returns n at the store's scale.
func (w *weights) makeRoom(n number) (number, *Error) {
	kind, decimals := max(w.kind, reflect.Int16), w.decimals
	switch {
	case n.isInf(), n.isExact() && w.isFloat(): // the store takes it as it is
	case !n.isExact():
		kind, decimals = max(kind, n.kind), 0
	default:
		decimals = max(decimals, n.decimals)
		digits, _, fits := n.scaled(decimals)
		least, _, leastFits := fixedPoint(w.least, w.decimals).scaled(decimals)
		greatest, _, greatestFits := fixedPoint(w.greatest, w.decimals).scaled(decimals)
		if !fits || !leastFits || !greatestFits {
			kind, decimals = reflect.Float64, 0
			break
		}
		n.digits, n.decimals = digits, decimals
		w.least, w.greatest = min(least, digits), max(greatest, digits)
		kind = narrowest(w.least, w.greatest)
	}
	if kind == w.kind && decimals == w.decimals {
		return n, nil
	}
	return n, w.convert(kind, decimals)
}

// narrowest returns the first integer type in which least and greatest are finite.
func narrowest(least, greatest int64) reflect.Kind {
	switch {
	case least >= math.MinInt16 && greatest < math.MaxInt16:
		return reflect.Int16
	case least >= math.MinInt32 && greatest < math.MaxInt32:
		return reflect.Int32
	}
	return reflect.Int64
}

// convert copies the numbers to a new store with that kind and scale.
func (w *weights) convert(kind reflect.Kind, decimals int) *Error {
	wider, err := newStore[kind](max(w.count, w.expected))
	if err != nil {
		return err
	}
	w.list().join()
	for k := range w.count {
		n := w.at(k)
		if n.isExact() && kind < reflect.Float32 {
			n.digits, _, _ = n.scaled(decimals)
		}
		if err := wider.add(n); err != nil {
			return err
		}
	}
	w.store, w.kind, w.decimals = wider, kind, decimals
	return nil
}

// list returns the store, or an empty one if nothing has been added.
func (w *weights) list() store {
	if w.store == nil {
		return new(entryList[int16])
	}
	return w.store
}

func (w *weights) at(k int) number { return w.exact(w.store.at(k, w.decimals)) }

// exact makes a number exact if it comes from an array of floats that are all whole.
func (w *weights) exact(n number) number {
	if n.kind >= reflect.Float32 && !w.isFloat() && n.float == math.Trunc(n.float) {
		return integer(int64(n.float))
	}
	return n
}

func (w *weights) storesIntegers() bool {
	return reflect.TypeOf(w.list().items()).Elem().Kind() < reflect.Float32
}

// span returns the range of the weights from index from up to index to.
func (w *weights) span(from, to int) span {
	return w.exactSpan(w.list().span(from, to, w.decimals))
}

func (w *weights) exactSpan(s span) span {
	return span{w.exact(s.least), w.exact(s.greatest), s.hasInf}
}

// exceeds reports whether an exact weight has more than that magnitude.
func (w *weights) exceeds(magnitude uint64) bool {
	s := w.span(0, w.count)
	return max(s.least.magnitude(), s.greatest.magnitude()) > magnitude
}

// entryList is the store for one element type.
type entryList[T raw.Element] struct{ blocks[T] }

func newEntryList[T raw.Element](capacity int) (store, *Error) {
	list := new(entryList[T])
	return list, list.reserve(capacity)
}

func (l *entryList[T]) add(n number) *Error {
	switch {
	case n.isInf():
		return l.push(raw.InfOf[T]())
	case element.IsFloat[T]():
		return l.push(T(n.nearestFloat()))
	}
	return l.push(T(n.digits))
}

func (l *entryList[T]) at(k, decimals int) number { return numberOf(l.last[k], decimals) }

func (l *entryList[T]) items() any { return l.last }

func (l *entryList[T]) countFinite() (n int) {
	inf := raw.InfOf[T]()
	for _, v := range l.last {
		if v != inf {
			n++
		}
	}
	return n
}

func (l *entryList[T]) span(from, to, decimals int) span {
	return spanOf(scan(l.last[from:to]), decimals)
}

func spanOf[T raw.Element](seen simd.Window[T], decimals int) span {
	if seen.Empty() {
		return span{hasInf: seen.HasInf}
	}
	return span{numberOf(seen.Low, decimals), numberOf(seen.High, decimals), seen.HasInf}
}

// scan finds the range of the items with vector instructions, a block at a time so
// that no call into assembly runs for long.
func scan[T raw.Element](items []T) simd.Window[T] {
	seen := simd.NoValues[T]()
	for block := range slices.Chunk(items, blockBytes) {
		seen = seen.Union(simd.Scan(simd.Best(), raw.MatrixOf[T]{Rows: 1, Cols: len(block), Stride: len(block), Data: block}))
	}
	return seen
}
