package main

import (
	"fmt"
	"math"
	"slices"
)

// These mirror the constants of package simd.
const (
	tileRows     = 6
	packedStride = 2048 + 64 // bytes from one row of packed A to the next
	granule      = 32
)

// defineTile starts the routine for a panel that is size bytes wide.
func (b *builder) defineTile(kind string, f format, size int, params string) map[string]gp {
	p := b.start(routine{
		name: fmt.Sprint(kind, f, "x", size/f.lane.bytes()), doc: "is " + kind + "Go.",
		slot: fmt.Sprintf("formats[%d].%ss[%d]", slices.Index(formats, f), kind, size/granule),
	}, "c *byte, stride int, a *byte, b *byte, depth int, inf uint64, offset uint64, "+params)
	b.lane = f.lane
	return p
}

// tile writes the micro-kernel.
func tile(b *builder, f format, size int) {
	p := b.defineTile("tile", f, size, "rows int, accumulate int")
	width, word := size/b.bytes(), f.lane.word()
	least := b.newVecs(tileRows * width)
	newStep := plainStep
	if addsByFMA(b, f, width) {
		newStep = fusedStep
	}
	step, spare := newStep(b, f, p, least)
	b.splat(b.lane, least[0], p["inf"])
	b.spread(least)
	prefetchTile(b, p["c"], p["stride"], size)
	nextStrip := b.copyOf(p["a"]) // it comes from L3, at the pace at which this one is used
	b.addConst(nextStrip, tileRows*packedStride)
	for _, unroll := range []int{unrolling(b, width), 1} {
		b.whileAtLeast(p["depth"], unroll, func() {
			used := tileRows * unroll * word.bytes()
			for offset := 0; offset < used && unroll > 1; offset += 64 {
				b.prefetch(at(nextStrip, offset))
			}
			b.addConst(nextStrip, used+used/32)
			for k := range unroll {
				step(k*word.bytes(), k*size)
			}
			b.addConst(p["a"], unroll*word.bytes())
			b.addConst(p["b"], unroll*size)
		})
	}
	toEntries(b, f, p, least, spare)
	zero, done := spare[0], b.newLabel("stored")
	b.update(xor, zero, zero)
	b.lend(spare[1])
	for i := range tileRows {
		b.jumpIfBelow(p["rows"], i+1, done)
		b.storeRow(f.stored(), p["c"], least[i*width:][:width], spare[2], zero, p["accumulate"])
		b.addGP(p["c"], p["stride"])
	}
	b.label(done)
	b.end()
}

// depthStep writes the code that lowers a tile by one depth, whose entries of A and
// of B lie at the given displacements.
type depthStep func(inA, inB int)

// plainStep loads a row of the panel, and adds each entry of the strip to it. It also
// returns the vectors that it uses, at least four, which are free after the loop.
func plainStep(b *builder, f format, p map[string]gp, least []vec) (depthStep, []vec) {
	width := len(least) / tileRows
	plus, perRow := b.newAdder(f), width
	if addsSingly(b, f) {
		perRow = 2
	}
	spare := b.newVecs(max(4, width+perRow))
	panel, sums := spare[:width], spare[width:][:perRow]
	return func(inA, inB int) {
		for j, v := range panel {
			b.load(v, at(p["b"], inB+j*b.bytes()))
		}
		for i := range tileRows {
			b.broadcast(f.lane.word(), sums[perRow-1], at(p["a"], inA+i*packedStride))
			addAndLower(plus, least[i*width:][:width], panel, sums)
		}
	}, spare
}

// addsByFMA reports whether a tile takes fusedStep: it is two AVX2 vectors wide, and
// both adds and compares with the instructions for floats.
func addsByFMA(b *builder, f format, width int) bool {
	return b.crowded() && width == 2 && f.addition == addFloat && f.minimum.resolve(f.lane == 64) == minFloat
}

// fusedStep is plainStep with every second sum computed as a + b·1, which rounds to
// the same float. On Zen 3 a float addition and a float minimum compete for two
// execution units, while the two multiply-add units would stand idle. The constant 1
// takes the register of the panel's first vector, which is read from memory instead.
func fusedStep(b *builder, f format, p map[string]gp, least []vec) (depthStep, []vec) {
	spare := b.newVecs(4)
	panel, one, sums := spare[0], spare[1], spare[2:]
	b.splatConst(f.lane, one, floatOne(f.lane))
	return func(inA, inB int) {
		b.load(panel, at(p["b"], inB+b.bytes()))
		for i := range tileRows {
			b.broadcast(f.lane, sums[1], at(p["a"], inA+i*packedStride))
			b.machine.(*x86).addFrom(f.lane, sums[0], sums[1], at(p["b"], inB))
			addFusedAndLower(b, f, least[2*i:], sums, panel, one)
		}
	}, spare
}

// addFusedAndLower adds v to the second of two sums, and lowers least to both.
func addFusedAndLower(b *builder, f format, least, sums []vec, v, one vec) {
	b.machine.(*x86).multiplyAdd(f.lane, sums[1], v, one)
	b.update(f.minimum, least[0], sums[0])
	b.update(f.minimum, least[1], sums[1])
}

func floatOne(l lane) uint64 {
	if l == 32 {
		return uint64(math.Float32bits(1))
	}
	return math.Float64bits(1)
}

// unrolling returns the least number of depths in a round that hides the loop's
// own cost, as measured on Zen.
func unrolling(b *builder, width int) int {
	if b.crowded() {
		return 8
	}
	return max(2, 4/width)
}

func prefetchTile(b *builder, c, stride gp, size int) {
	row := b.copyOf(c)
	for range tileRows {
		for offset := 0; offset < size; offset += 64 {
			b.prefetch(at(row, offset))
		}
		b.prefetch(at(row, size-1))
		b.addGP(row, stride)
	}
}

// addsSingly reports whether emulating the addition or the minimum of f may leave
// too few vectors for a whole row of sums.
func addsSingly(b *builder, f format) bool {
	return b.emulates(f) || f.lane == 64 && f.minimum == minUnsigned
}

// addAndLower lowers each of least to the last of sums plus its vector of the panel,
// and destroys them. The additions go together if they can, which Zen
// schedules better.
func addAndLower(a *adder, least, panel, sums []vec) {
	a.take(sums[len(sums)-1])
	if addsSingly(a.builder, a.format) {
		for j, v := range panel {
			a.sum(sums[0], v)
			a.update(a.format.minimum, least[j], sums[0])
		}
		return
	}
	for j, v := range panel {
		a.sum(sums[j], v)
	}
	for j, sum := range sums {
		a.update(a.format.minimum, least[j], sum)
	}
}

// toEntries turns packed sums into entries, with the help of four spare vectors.
func toEntries(b *builder, f format, p map[string]gp, sums, spare []vec) {
	if f.addition == addFloat {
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

// witnessTile goes backwards through the depth, so that a tie goes to the least
// index at no extra cost.
func witnessTile(b *builder, f format, size int) {
	p := b.defineTile("witnessTile", f, size, "last int")
	width, word, rows := size/b.bytes(), f.lane.word(), tileRows
	if b.emulates(f) { // which leaves vectors for only half the tile
		rows /= 2
	}
	least, where, spare := b.newVecs(rows*width), b.newVecs(rows*width), b.newVecs(3+width)
	sum, index, ones, panel := spare[0], spare[1], spare[2], spare[3:]
	plus := b.newAdder(f)
	left, right, depth := b.newGP(), b.newGP(), b.newGP()
	for top := 0; top < tileRows; top += rows {
		b.splat(b.lane, least[0], p["inf"])
		b.spread(slices.Concat(least, where))
		b.splat(b.lane, index, p["last"])
		b.splatConst(b.lane, ones, f.lane.ones())
		b.move(left, p["a"])
		b.move(right, p["b"])
		b.move(depth, p["depth"])
		b.repeat(depth, func() {
			for j, v := range panel {
				b.load(v, at(right, j*b.bytes()))
				plus.take(v)
				for i := range rows {
					b.broadcast(word, sum, at(left, (top+i)*packedStride))
					plus.sum(sum, sum)
					b.update(f.minimum, least[i*width+j], sum)
					b.selectEqual(b.lane, where[i*width+j], index, least[i*width+j], sum)
				}
			}
			b.update(add, index, ones)
			b.addConst(left, -word.bytes())
			b.addConst(right, -size)
		})
		toEntries(b, f, p, least, spare)
		for i := range rows {
			for _, results := range [][]vec{least, where} {
				for j, v := range results[i*width:][:width] {
					b.store(at(p["c"], j*b.bytes()), v)
				}
				b.addGP(p["c"], p["stride"])
			}
		}
	}
	b.end()
}

// limit writes the register-only loop that no product in f can outrun.
func limit(b *builder, f format) {
	p := b.start(routine{
		name: fmt.Sprint("limit", f), doc: "does 48 vector add-and-min pairs in each round.",
		slot: fmt.Sprintf("loops[%d]", slices.Index(formats, f)),
	}, "rounds int")
	b.lane = f.lane
	one := f.lane.sign() >> 1 // as a float, an ordinary number too
	least, x, y, sums, plus := b.copies(12, one), b.constant(one>>1), b.constant(one>>1), b.newVecs(2), b.newAdder(f)
	plus.take(x)
	b.repeat(p["rounds"], func() {
		for range 4 {
			for two := range slices.Chunk(least, 2) { // the fastest order on Zen 5
				plus.sum(sums[0], y)
				plus.sum(sums[1], y)
				b.update(f.minimum, two[0], sums[0])
				b.update(f.minimum, two[1], sums[1])
			}
		}
	})
	b.end()
}
