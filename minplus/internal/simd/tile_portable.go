package simd

import (
	"unsafe"

	"github.com/tropical/tropical/minplus/internal/element"
)

// The tile kernels in Go. They are one granule wide, and add lanes L in a type
// Sum that is wider if there is one, which serves for saturation.

var portableFormats = [...]formatRoutines{
	inGo[uint8, uint32](), inGo[uint8, uint32](), inGo[uint16, uint32](), inGo[uint16, uint32](),
	inGo[uint32, uint64](), inGo[uint32, uint64](), inGo[uint64, uint64](), inGo[uint64, uint64](),
	inGo[float32, float32](), inGo[float32, float32](), inGo[float64, float64](), inGo[float64, float64](),
	bottleneckInGo[uint8](), bottleneckInGo[uint16](), bottleneckInGo[uint32](), bottleneckInGo[uint64](), bottleneckInGo[uint64](),
}

func inGo[L, Sum Number]() (r formatRoutines) {
	r.tiles[1], r.witnessTiles[1] = tileGo(leastSums[L, Sum]), witnessTileGo[L, Sum]
	return r
}

func bottleneckInGo[L Number]() (r formatRoutines) {
	r.tiles[1] = tileGo(leastMaxima[L])
	return r
}

// lanesAt returns n lanes that begin offset bytes from base.
func lanesAt[L Number](base *byte, offset, n int) []L {
	return unsafe.Slice((*L)(unsafe.Add(unsafe.Pointer(base), offset)), n)
}

// packedSum returns x + y, or at least Inf if either is that.
func packedSum[L, Sum Number](x Sum, y L) Sum {
	if SizeOf[L]() == 8 && !element.IsFloat[L]() {
		var zero Sum
		return x + min(Sum(y), zero-1-x)
	}
	return x + Sum(y)
}

// toEntry returns a least sum as it is stored.
func toEntry[L, Sum Number](sum Sum, inf, offset uint64) L {
	switch {
	case element.IsFloat[L]():
		return L(sum)
	case uint64(sum) == inf:
		return L(ones(SizeOf[L]()) / 2)
	}
	return L(uint64(sum) + offset)
}

// tileGo returns the tile kernel that gets its results from fourColumns.
func tileGo[L, Sum Number](fourColumns func(left, panel []L, inf Sum) [4]Sum) tileFunc {
	cols, step := Granule/SizeOf[L](), max(1, 4/SizeOf[L]())
	var bias L // adding it turns the order of signed integers into that of L
	if !element.IsFloat[L]() {
		bias = L(ones(SizeOf[L]())/2 + 1)
	}
	return func(c *byte, stride int, a, b *byte, depth int, inf, offset uint64, rows, accumulate int) {
		panel := lanesAt[L](b, 0, (depth+1)*cols)
		for i := range rows {
			left, out := lanesAt[L](a, i*PackedStride, depth*step), lanesAt[L](c, i*stride, cols)
			for j := 0; j < cols; j += 4 {
				for lane, sum := range fourColumns(left, panel[j:], fromBits[Sum](inf)) {
					v := toEntry[L](sum, inf, offset)
					if accumulate == 1 {
						v = min(v+bias, out[j+lane]+bias) - bias
					}
					out[j+lane] = v
				}
			}
		}
	}
}

// leastSums does four columns, as many as stay in scalar registers.
func leastSums[L, Sum Number](left, panel []L, inf Sum) [4]Sum {
	cols, step := Granule/SizeOf[L](), max(1, 4/SizeOf[L]())
	l0, l1, l2, l3 := inf, inf, inf, inf
	for k, at := 0, 0; k < len(left); k, at = k+step, at+cols {
		x, row := Sum(left[k]), panel[at:at+4:at+4]
		l0 = min(l0, packedSum(x, row[0]))
		l1 = min(l1, packedSum(x, row[1]))
		l2 = min(l2, packedSum(x, row[2]))
		l3 = min(l3, packedSum(x, row[3]))
	}
	return [4]Sum{l0, l1, l2, l3}
}

// leastMaxima is leastSums for the bottleneck product.
func leastMaxima[L Number](left, panel []L, inf L) [4]L {
	cols, step := Granule/SizeOf[L](), max(1, 4/SizeOf[L]())
	l0, l1, l2, l3 := inf, inf, inf, inf
	for k, at := 0, 0; k < len(left); k, at = k+step, at+cols {
		x, row := left[k], panel[at:at+4:at+4]
		l0 = min(l0, max(x, row[0]))
		l1 = min(l1, max(x, row[1]))
		l2 = min(l2, max(x, row[2]))
		l3 = min(l3, max(x, row[3]))
	}
	return [4]L{l0, l1, l2, l3}
}

func witnessTileGo[L, Sum Number](c *byte, stride int, a, b *byte, depth int, inf, offset uint64, last int) {
	cols, step := Granule/SizeOf[L](), max(1, 4/SizeOf[L]())
	first := last - (depth - 1) // a and b point at the last depth
	panel := lanesAt[L](b, (first-last)*Granule, depth*cols)
	for i := range TileRows {
		left := lanesAt[L](a, i*PackedStride+(first-last)*step*SizeOf[L](), depth*step)
		sums, depths := lanesAt[L](c, 2*i*stride, cols), lanesAt[L](c, (2*i+1)*stride, cols)
		for j := range cols {
			least, where := fromBits[Sum](inf), 0
			for k := range depth {
				if sum := packedSum(Sum(left[k*step]), panel[k*cols+j]); sum < least {
					least, where = sum, k
				}
			}
			sums[j] = toEntry[L](least, inf, offset)
			SetDepth(&depths[j], first+where)
		}
	}
}
