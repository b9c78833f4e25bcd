package cpu

import (
	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

const (
	// maxPartRows is how many rows share the cost of packing a block of B.
	maxPartRows = 2052
	// maxNarrowRowBytes bounds a row of a part's sums in narrow lanes.
	maxNarrowRowBytes = 4096
	// packingBudget bounds the buffers of all workers together, in bytes.
	packingBudget = 32 << 20
)

// blocked computes a product whose packing has been chosen, and whose stored sums
// are known to fit T. A part is a block of C that one worker computes alone.
func (p *product[T]) blocked() error {
	if p.workers > 1 || p.c.Rows > maxPartRows || p.c.Cols > p.maxPartCols() {
		return p.inParts()
	}
	if p.isSmall() {
		p.small()
		return nil
	}
	return p.multiplyPart()
}

func (p *product[T]) maxPartCols() int {
	if p.left.Narrowed() {
		return p.left.Lanes(maxNarrowRowBytes)
	}
	return p.c.Cols
}

// inParts cuts C into a grid of parts, and shares them among the workers.
func (p product[T]) inParts() error {
	const minPartRows = 8 * simd.TileRows
	// A worker needs rowBytes of buffers for each row of its part, and blockBytes for B.
	rowBytes, blockBytes := simd.PackedStride, 3*p.set.BlockBytes/2
	if p.left.Narrowed() {
		rowBytes += maxNarrowRowBytes
	}
	workers := min(p.workers, packingBudget/(blockBytes+minPartRows*rowBytes))
	shares := workers
	if workers > 1 && p.looksTriangular() {
		shares *= 4 // smaller parts even out the unequal work
	}
	down, across := p.grid(shares, min(maxPartRows, (packingBudget/workers-blockBytes)/rowBytes))
	return parallel.Each(p.ctx, workers, down*across, func(_, task int) error {
		top, rows := cut(p.c.Rows, down, task/across, simd.TileRows)
		first, cols := cut(p.c.Cols, across, task%across, p.panelCols())
		part := p.part(top, first, rows, cols)
		return part.multiplyPart()
	})
}

// looksTriangular guesses from the corners whether an operand is triangular, so that
// equal parts would be far from equal work.
func (p *product[T]) looksTriangular() bool {
	const side = 16
	if !p.hasInf || min(p.c.Rows, p.a.Cols, p.c.Cols) < 32*side {
		return false
	}
	triangular := func(m raw.MatrixOf[T]) bool {
		return simd.Scan(p.set, m.View(0, m.Cols-side, side, side)).Empty() != simd.Scan(p.set, m.View(m.Rows-side, 0, side, side)).Empty()
	}
	return triangular(p.a) || triangular(p.b)
}

// grid chooses how many parts to cut C into, down and across. They should be few and nearly
// square. To balance the load, their number must be a multiple of shares, or at least 8 times that.
func (p *product[T]) grid(shares, maxRows int) (down, across int) {
	maxDown, maxAcross := ints.CeilDiv(p.c.Rows, simd.TileRows), ints.CeilDiv(p.c.Cols, p.panelCols())
	down, across = ints.CeilDiv(p.c.Rows, maxRows), ints.CeilDiv(p.c.Cols, p.maxPartCols())
	for down*across%shares != 0 && down*across < 8*shares {
		switch tall := 2*p.c.Rows/down >= p.c.Cols/across; {
		case down < maxDown && (tall || across == maxAcross):
			down++
		case across < maxAcross:
			across++
		default:
			return down, across
		}
	}
	return down, across
}

// cut returns piece i of count nearly equal pieces of n, cut at multiples of unit.
func cut(n, count, i, unit int) (start, size int) {
	units := ints.CeilDiv(n, unit)
	edge := func(i int) int { return min(n, unit*(units/count*i+min(i, units%count))) }
	return edge(i), edge(i+1) - edge(i)
}

// part returns the product that gives one block of C.
func (p *product[T]) part(i, j, rows, cols int) product[T] {
	part := *p
	part.c, part.a, part.b = p.c.View(i, j, rows, cols), p.a.View(i, 0, rows, p.a.Cols), p.b.View(0, j, p.b.Rows, cols)
	if p.witness != nil {
		part.witness = p.witness[i*p.witnessStride+j:]
	}
	if p.left.Offsets != nil {
		part.left.Offsets, part.right.Offsets = p.left.Offsets[i:], p.right.Offsets[j:]
	}
	return part
}
