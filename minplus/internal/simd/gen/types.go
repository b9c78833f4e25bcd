package main

import (
	"fmt"
	"math"
)

// element is a type of matrix entry. Its index is its place in Set.elements.
type element struct {
	index int
	lane  lane
	float bool
}

var elements = []element{{0, 16, false}, {1, 32, false}, {2, 64, false}, {3, 32, true}, {4, 64, true}}

func (e element) String() string {
	if e.float {
		return fmt.Sprint("Float", e.lane)
	}
	return fmt.Sprint("Int", e.lane)
}

// routine declares the field of that name in simd's elementRoutines.
func (e element) routine(name string) routine { return e.routineIn(name, name) }

// routineIn is routine for a field with another name.
func (e element) routineIn(field, name string) routine {
	return routine{name: name + e.String(), field: fmt.Sprintf("elements[%d].%s", e.index, field), lane: e.lane}
}

// inf returns the bits of Inf.
func (e element) inf() uint64 {
	if e.float {
		return floatBits(e.lane, math.Inf(1))
	}
	return e.lane.sign() - 1
}

func floatBits(l lane, x float64) uint64 {
	if l == 32 {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(x)
}

func (e element) minimum() op {
	if e.float {
		return minFloat
	}
	return minSigned
}

// lanes lists the lanes that e can be packed into.
func (e element) lanes() []lane {
	if e.float {
		return []lane{e.lane}
	}
	return []lane{8, 16, 32, 64}[:e.lane.index()+1]
}

// generalFormat is the format that takes entries of type e whatever their range.
func (e element) generalFormat() format {
	if e.float {
		return format{e.lane, addFloat, minFloat}
	}
	return format{e.lane, addSatUnsigned, minUnsigned}
}

// word is the size of one entry in packed A. A narrow lane is repeated to fill 32 bits.
func (l lane) word() lane { return max(l, 32) }

// format is a lane, and how to add and compare in it: see simd.Format.
type format struct {
	lane     lane
	addition op
	minimum  op
}

// formats is in the order of Set.formats: for each lane a fast format, and then the general
// one, which takes any values. The formats of the bottleneck product come last. Their
// "addition" is a maximum.
var formats = []format{
	{8, add, minSmall}, {8, addSatUnsigned, minUnsigned},
	{16, add, minSmall}, {16, addSatUnsigned, minUnsigned},
	{32, add, minSmall}, {32, addSatUnsigned, minUnsigned},
	{64, add, minSmall}, {64, addSatUnsigned, minUnsigned},
	{32, addFloat, minSmall}, {32, addFloat, minFloat},
	{64, addFloat, minSmall}, {64, addFloat, minFloat},
	{8, maxSmall, minSmall}, {16, maxSmall, minSmall}, {32, maxSmall, minSmall},
	{64, maxSmall, minSmall}, {64, maxUnsigned, minUnsigned},
}

func (f format) isFloat() bool      { return f.addition == addFloat }
func (f format) isBottleneck() bool { return f.addition == maxSmall || f.addition == maxUnsigned }

func (f format) String() string {
	if f.isFloat() && f.minimum == minSmall {
		return fmt.Sprint("PositiveFloat", f.lane)
	}
	names := map[op]string{
		add: "Plain", addSatUnsigned: "Saturating", addFloat: "Float", maxSmall: "Bottleneck", maxUnsigned: "WholeBottleneck",
	}
	return fmt.Sprint(names[f.addition], f.lane)
}

// stored is the type in which results in f are stored.
func (f format) stored() element { return element{lane: f.lane, float: f.isFloat()} }

// inf returns the packed Inf of a general format.
func (f format) inf() uint64 {
	if f.isFloat() {
		return f.stored().inf()
	}
	return f.lane.ones()
}
