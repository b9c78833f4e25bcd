package matfile

import "reflect"

// Kind is one of the element types of package wide. Its value is the type's name.
type Kind string

// The element types.
const (
	Int16   Kind = "int16"
	Int32   Kind = "int32"
	Int64   Kind = "int64"
	Float32 Kind = "float32"
	Float64 Kind = "float64"
)

// Type says how to hold weights: as elements of Kind, each multiplied by
// 10^Decimals. Decimals is the number to give [Dense], [Sparse] and [NewTable].
// It is 0 for floats.
type Type struct {
	Kind     Kind // the element type
	Decimals int  // from 0 to 18
}

// TypeOf returns the narrowest type for the weights of the tables. For 0.5 and
// 400.25 it is Int32 with 2 decimals: they are held exactly, as 50 and 40025.
//
// The type is a float only for an array of floats that are not all whole, and for
// numbers with too many digits for int64, which have been rounded. A table from
// [NewTable] has the type of its matrix.
//
// If the tables differ in their decimals, one that is scaled up to match may
// overflow. Handle that like an overflow in the result, with [Type.Wider].
func TypeOf(tables ...*Table) Type {
	widest, decimals := reflect.Int16, 0
	fitsFloat32 := true
	for _, t := range tables {
		widest, decimals = max(widest, t.weights.kind), max(decimals, t.weights.decimals)
		fitsFloat32 = fitsFloat32 && (t.weights.kind == reflect.Float32 || t.weights.kind <= reflect.Int16)
	}
	switch {
	case widest < reflect.Float32:
		return Type{Kind(widest.String()), decimals}
	case fitsFloat32 && decimals == 0:
		return Type{Kind: Float32}
	}
	return Type{Kind: Float64}
}

// Wider returns the type to try after a computation in t has overflowed, and
// false if there is none. Whole numbers end at Int64, so they are never rounded.
// Decimals go on from Int64 to Float64, which rounds to about 16 digits.
func (t Type) Wider() (wider Type, ok bool) {
	switch {
	case t.Kind == Int16:
		return Type{Int32, t.Decimals}, true
	case t.Kind == Int32:
		return Type{Int64, t.Decimals}, true
	case t.Kind == Float32, t.Kind == Int64 && t.Decimals > 0:
		return Type{Kind: Float64}, true
	}
	return t, false
}
