package main

import "fmt"

// encoder writes the code of simd's function encode, in lanes the size of the element. An
// integer has low subtracted, and becomes the packed Inf unless it is then below limit.
type encoder struct {
	*builder
	float                        bool
	low, limit, packedInf, spare vec
}

func newEncoder(b *builder, e element, p params) encoder {
	if e.float {
		return encoder{builder: b, float: true, low: b.constant(0)}
	}
	return encoder{b, false, b.splatOf(p["low"]), b.splatOf(p["limit"]), b.splatOf(p["inf"]), b.newVec()}
}

func (e encoder) encode(dst vec, src mem) {
	e.load(dst, src)
	if e.float {
		e.update(addFloat, dst, e.low) // which turns −0 into +0
		return
	}
	e.update(sub, dst, e.low)
	e.set(minUnsigned, e.spare, dst, e.limit)
	e.selectEqual(e.lane, dst, e.packedInf, e.limit, e.spare)
}

// packingRoutine declares a routine that converts between e and packed lanes l.
func (e element) packingRoutine(name string, l lane) routine {
	return e.routineIn(fmt.Sprintf("%s[%d]", name, l.index()), fmt.Sprint(name, l, "Of"))
}

const packingParams = "src *byte, stride int, rows int, low uint64, lows *byte, limit uint64, inf uint64"

// packLeft writes the loop of simd.PackLeft. Its parameter size is the bytes of a row before
// or after packing, whichever is less.
func packLeft(b *builder, e element, l lane) {
	p := b.define(e.packingRoutine("packLeft", l), "dst *byte, size int, "+packingParams)
	enc, word, words := newEncoder(b, e, p), l.word(), b.newVecs(2)
	repeat := b.newVec() // multiplying by it fills a word with copies of its first lane
	b.splatConst(32, repeat, word.ones()/l.ones())
	grow, shrink := max(1, int(word/e.lane)), max(1, int(e.lane/word))
	b.repeat(p["rows"], func() {
		if l < e.lane {
			b.broadcast(e.lane, enc.low, at(p["lows"], 0))
			b.addConst(p["lows"], e.lane.bytes())
		}
		dst, src := b.copyOf(p["dst"]), b.copyOf(p["src"])
		b.addConst(p["dst"], packedStride)
		b.addGP(p["src"], p["stride"])
		b.across(p["size"], 2, []cursor{{dst, grow}, {src, shrink}}, func(steps int) {
			for step := range steps {
				for j, v := range words[:shrink] {
					enc.encode(v, b.vectorAt(src, step*shrink+j))
				}
				if grow > 1 {
					b.widen(16, words[0], words[1])
				} else if shrink > 1 {
					b.narrow(32, words[0], words[1])
				}
				for j, v := range words[:grow] {
					if l < word {
						b.apply(mul, 32, v, v, repeat)
					}
					b.store(b.vectorAt(dst, step*grow+j), v)
				}
			}
		})
	})
}

// packRight writes the loop of simd.PackRight. It reads along the rows of the source, across
// all panels at once. A packed row of a panel takes size bytes, and the same row of the next
// panel starts gap bytes after its end.
func packRight(b *builder, e element, l lane) {
	const rowsAhead = 4
	p := b.define(e.packingRoutine("packRight", l), "dst *byte, size int, gap int, panels int, "+packingParams)
	enc, vectors := newEncoder(b, e, p), b.newVecs(int(e.lane/l))
	step := len(vectors) * b.bytes
	b.repeat(p["rows"], func() {
		dst, src, ahead, lows := b.copyOf(p["dst"]), b.copyOf(p["src"]), b.copyOf(p["src"]), b.copyOf(p["lows"])
		for range rowsAhead {
			b.addGP(ahead, p["stride"])
		}
		b.repeat(b.copyOf(p["panels"]), func() {
			b.whileAtLeast(b.copyOf(p["size"]), b.bytes, func() {
				for j, v := range vectors {
					if j*b.bytes%lineBytes == 0 {
						b.prefetch(b.vectorAt(ahead, j))
					}
					if l < e.lane {
						b.load(enc.low, b.vectorAt(lows, j))
					}
					enc.encode(v, b.vectorAt(src, j))
				}
				b.narrowAll(l, vectors)
				b.store(at(dst, 0), vectors[0])
				b.addConst(dst, b.bytes)
				b.advance(step, src, ahead)
				if l < e.lane {
					b.addConst(lows, step)
				}
			})
			b.addGP(dst, p["gap"])
		})
		b.addGP(p["dst"], p["size"])
		b.addGP(p["src"], p["stride"])
	})
}

// unpack writes the loop of simd.Unpack, for a row of size bytes before widening.
func unpack(b *builder, e element, l lane) {
	p := b.define(e.packingRoutine("unpack", l), "dst *byte, src *byte, size int, low uint64, lows *byte, accumulate int")
	vectors, sign, offset, spare := b.newVecs(int(e.lane/l)), b.newVec(), b.newVec(), b.newVec()
	low, packedInf, inf := b.splatOf(p["low"]), b.constant(l.ones()), b.constant(e.inf())
	b.splatConst(l, sign, l.sign())
	b.across(p["size"], 1, []cursor{{p["src"], 1}, {p["dst"], len(vectors)}, {p["lows"], len(vectors)}}, func(int) {
		b.load(vectors[0], at(p["src"], 0))
		b.update(xor, vectors[0], sign)
		b.widenAll(l, vectors)
		for j, v := range vectors {
			b.load(offset, b.vectorAt(p["lows"], j))
			b.update(add, offset, low)
			b.addUnlessInf(v, offset, packedInf, inf, spare)
		}
		b.storeOrLower(e, p["dst"], vectors, spare, noVec, p["accumulate"])
	})
}
