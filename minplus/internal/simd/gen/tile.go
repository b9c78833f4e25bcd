package main

import (
	"fmt"
	"slices"
)

// This file generates the micro-kernel of the dense (min,+) product. The Go code here runs
// once, at generation time, and each call on the builder b emits instructions.
//
// The kernel computes a tile, a block of C that is small enough to stay in registers. It
// has six rows, each a few vectors wide. Its operands have been packed, that is, copied
// into the layout that the kernel reads:
//
//   - a strip is six rows of A, packedStride bytes apart. Each entry takes a word of 32 or
//     64 bits. An entry of 8 or 16 bits is repeated to fill its word;
//   - a panel is a block of B as wide as the tile, with its rows one after another.
//
// With depth for the inner dimension, the emitted code is:
//
//	least[i][j] = Inf                        for each row i and vector j of the tile
//	for k in 0 … depth−1:                    one "step"
//	    load row k of the panel
//	    for each row i:
//	        x = strip[i][k] in every lane
//	        least[i][j] = min(least[i][j], x + panel[k][j])   for each j
//	C = least or, when accumulating, C = min(C, least)
//
// A format says how wide a lane is, and which instructions serve as + and min. Where the
// machine lacks one, it is emulated by several instructions, which need extra registers.
// Registers are the scarce resource: on AVX2 a tile of 6 × 2 vectors takes 12 of the 16.

// These mirror the constants of package simd.
const (
	tileRows     = 6
	packedStride = 2048 + 64
	granule      = 32 // the widths of tiles, in bytes, are multiples of this
)

// tiles writes the kernels for every format and width.
func tiles(b *builder) {
	for _, f := range formats {
		for _, size := range b.panelWidths {
			// With 16 registers, emulation leaves room only for a tile one vector wide.
			if size == b.bytes || !b.hasFewRegisters() || !needsEmulation(b, f) {
				tile(b, f, size)
			}
		}
		// A second kernel also finds the witness of each entry: the k that attains its minimum.
		// A byte cannot hold k, and the (min,max) or bottleneck product has no use for it.
		if f.lane > 8 && !f.isBottleneck() {
			witnessTile(b, f, b.witnessWidth)
		}
	}
}

// needsEmulation reports whether the addition or the minimum of f may take several
// instructions. Only AVX-512 has a minimum of 64-bit integers.
func needsEmulation(b *builder, f format) bool {
	return b.emulatesSaturation(f) || f.lane == 64 && f.minimum == minUnsigned
}

// defineTile starts a kernel whose rows are size bytes wide, and returns the registers p that
// hold the kernel's parameters:
//
//   - p["a"], p["b"] and p["c"] point to the strip, the panel and the tile;
//   - p["stride"] is the distance between rows of C, in bytes;
//   - p["inf"] is the value that stands for Inf in the packed operands;
//   - p["offset"] was subtracted from each integer sum by packing, and must be added back.
func (b *builder) defineTile(kind string, f format, size int, moreParams string) params {
	name := fmt.Sprint(kind, f, "x", size/f.lane.bytes())
	field := fmt.Sprintf("formats[%d].%ss[%d]", slices.Index(formats, f), kind, size/granule)
	return b.define(routine{name: name, field: field, lane: f.lane},
		"c *byte, stride int, a *byte, b *byte, depth int, inf uint64, offset uint64, "+moreParams)
}

// tile writes the kernel. It computes all six rows, but stores only as many as its
// parameter rows says.
func tile(b *builder, f format, size int) {
	p := b.defineTile("tile", f, size, "rows int, accumulate int")
	width, wordBytes := size/b.bytes, f.lane.word().bytes()
	least := b.newVecs(tileRows * width) // row by row
	newStep := plainStep
	if addsByFMA(b, f, width) {
		newStep = fusedStep
	}
	step, spare := newStep(b, f, p, least)
	b.splat(b.lane, least[0], p["inf"])
	b.copyToAll(least[1:], least[0])
	prefetchTile(b, p["c"], p["stride"], size)

	// The next call will read the following strip, which is only in the L3 cache. It is
	// prefetched from start to end, at the rate at which this strip is consumed.
	nextStrip := b.copyOf(p["a"])
	b.addConst(nextStrip, tileRows*packedStride)
	b.unrolled(p["depth"], unrolling(b, width), func(steps int) {
		consumed := tileRows * steps * wordBytes
		if steps > 1 {
			b.prefetchRow(nextStrip, consumed)
		}
		b.addConst(nextStrip, consumed+consumed/32) // each 2048 bytes of a strip are followed by 64 of padding
		for k := range steps {
			step(k*wordBytes, k*size)
		}
		b.addConst(p["a"], steps*wordBytes)
		b.addConst(p["b"], steps*size)
	})

	unpackSums(b, f, p, least, spare)
	zero, old, done := spare[0], spare[2], b.newLabel("stored")
	b.update(xor, zero, zero)
	b.spare = spare[1] // for an emulated minimum, since all registers may be taken by now
	for i := range tileRows {
		b.jumpIfBelow(p["rows"], i+1, done)
		b.storeOrLower(f.stored(), p["c"], least[i*width:][:width], old, zero, p["accumulate"])
		b.addGP(p["c"], p["stride"])
	}
	b.label(done)
}

// unrolling returns how many steps one turn of the loop takes: the fewest that hide the
// cost of the loop itself, as measured on Zen.
func unrolling(b *builder, width int) int {
	if b.hasFewRegisters() {
		return 8
	}
	return max(2, 4/width)
}

// prefetchTile prefetches the rows of C, so that they arrive during the loop.
func prefetchTile(b *builder, c, stride gp, size int) {
	row := b.copyOf(c)
	for range tileRows {
		b.prefetchRow(row, size)
		b.prefetch(at(row, size-1)) // a row need not start on a cache line
		b.addGP(row, stride)
	}
}

// A stepWriter emits one step. The step's column of the strip and row of the panel are
// inA and inB bytes after the pointers a and b.
type stepWriter func(inA, inB int)

// plainStep returns the usual step. It also returns the registers that the step uses
// besides the tile: at least four, which are free once the loop has ended.
func plainStep(b *builder, f format, p params, least []vec) (stepWriter, []vec) {
	width := len(least) / tileRows
	plus, sumCount := b.newAdder(f), width
	if needsEmulation(b, f) {
		sumCount = 2
	}
	registers := b.newVecs(max(4, width+sumCount))
	panel, sums := registers[:width], registers[width:][:sumCount]
	return func(inA, inB int) {
		b.loadAll(panel, at(p["b"], inB))
		for i := range tileRows {
			b.broadcast(f.lane.word(), sums[sumCount-1], at(p["a"], inA+i*packedStride))
			lowerTileRow(plus, least[i*width:], panel, sums)
		}
	}, registers
}

// lowerTileRow sets least[j] to min(least[j], x + panel[j]) for each vector of the panel.
// To save a register, x is passed in the last of sums, which are all overwritten.
func lowerTileRow(plus *adder, least, panel, sums []vec) {
	plus.setAddend(sums[len(sums)-1])
	if needsEmulation(plus.builder, plus.format) { // there are registers for only one sum at a time
		for j, v := range panel {
			plus.sum(sums[0], v)
			plus.lower(least[j], sums[0])
		}
		return
	}
	// Zen is faster if all the additions come first. The last overwrites x.
	for j, v := range panel {
		plus.sum(sums[j], v)
	}
	for j, sum := range sums {
		plus.lower(least[j], sum)
	}
}

// addsByFMA reports whether a tile takes fusedStep. It must be two AVX2 vectors wide, and
// use the floating-point instruction for the minimum as well as for the addition.
func addsByFMA(b *builder, f format, width int) bool {
	comparesAsFloats := f.minimum.resolve(f.lane == 64) == minFloat
	return b.hasFewRegisters() && width == 2 && f.isFloat() && comparesAsFloats
}

// fusedStep is plainStep with the second sum of each row computed by a fused multiply-add,
// as x + panel·1, which rounds to the same float. On Zen 3 a float addition and a float
// minimum compete for two execution units, while the two multiply-add units would be idle.
// The constant 1 takes the register of the panel's first vector, which is therefore read
// from memory each time.
func fusedStep(b *builder, f format, p params, least []vec) (stepWriter, []vec) {
	m, registers := b.machine.(*x86), b.newVecs(4)
	secondOfPanel, one, sums := registers[0], registers[1], registers[2:]
	b.splatConst(f.lane, one, floatBits(f.lane, 1))
	return func(inA, inB int) {
		b.load(secondOfPanel, at(p["b"], inB+b.bytes))
		for i := range tileRows {
			b.broadcast(f.lane, sums[1], at(p["a"], inA+i*packedStride))
			m.addFrom(f.lane, sums[0], sums[1], at(p["b"], inB))
			m.multiplyAdd(f.lane, sums[1], secondOfPanel, one)
			b.update(f.minimum, least[2*i], sums[0])
			b.update(f.minimum, least[2*i+1], sums[1])
		}
	}, registers
}

// unpackSums turns packed integer sums into entries of C: it adds the offset back, and
// replaces the packed Inf by the greatest signed integer. It needs four spare registers.
func unpackSums(b *builder, f format, p params, sums, spare []vec) {
	if f.isFloat() {
		return
	}
	offset, packedInf, inf := spare[0], spare[1], spare[2]
	b.splat(b.lane, offset, p["offset"])
	b.splat(b.lane, packedInf, p["inf"])
	b.splatConst(b.lane, inf, f.stored().inf())
	for _, v := range sums {
		b.addUnlessInf(v, offset, packedInf, inf, spare[3])
	}
}
