package states

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/big"
)

// Digest covers every entry of the factors and the list of rows, and so any
// rule and any order of states, without building the factors. Checkpoints on
// users' disks depend on it: it must never change for the same factors and rows.
func (s *Space) Digest(rows []int) [sha256.Size]byte {
	var text []byte
	for row := range s.moves {
		text = fmt.Appendf(text, "%.0f %.0f %v\n", s.cuts[row].count(), s.cuts[row+1].count(), s.fingerprint(row))
	}
	for _, row := range rows {
		text = binary.LittleEndian.AppendUint32(text, uint32(row))
	}
	return sha256.Sum256(text)
}

// Digest covers the matrix and the places of its states.
func (h *Halves) Digest() [sha256.Size]byte {
	matrix := h.space.Digest(nil)
	text := matrix[:]
	orders := interner[*permutation]{}
	for _, head := range h.states.byPlace {
		known := len(orders)
		text = fmt.Appendln(text, head.rank, orders.id(head.order))
		if len(orders) > known {
			text = fmt.Appendln(text, head.order.ranks)
		}
	}
	return sha256.Sum256(text)
}

// The prime 2¹²⁷ − 1, and a point with no relation to any matrix.
var (
	modulus                = new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 127), big.NewInt(1))
	pointX, pointY, pointZ = arbitrary("row"), arbitrary("column"), arbitrary("cost")
)

func arbitrary(seed string) *big.Int {
	sum := sha256.Sum256([]byte(seed))
	return new(big.Int).SetBytes(sum[:15])
}

// fingerprint is the sum of x^row · y^column · z^cost over the entries of a
// factor, including those that a lighter entry at the same place replaces. Ranks add
// along a word, so the sum takes time in proportion to the nodes of the diagrams.
func (s *Space) fingerprint(row int) *big.Int {
	sum := new(big.Int)
	for _, mv := range s.moves[row] {
		places := mv.places(s.cuts[row], s.cuts[row+1], 0, map[[2]*wordSet]*big.Int{})
		sum.Add(sum, timesPower(places, pointZ, mv.labels[mv.label].Cost))
	}
	return sum.Mod(sum, modulus)
}

// places sums x^source · y^target over the pairs of words that [move.runs] visits.
func (mv *move) places(from, to *wordSet, row int, known map[[2]*wordSet]*big.Int) *big.Int {
	switch {
	case from == nil || to == nil:
		return new(big.Int)
	case from == emptyWord:
		return big.NewInt(1)
	}
	sum, ok := known[[2]*wordSet{from, to}]
	if !ok {
		sum = new(big.Int)
		for _, b := range from.branches {
			if c, ok := mv.rewrite(row, b.cell); ok {
				next := to.branch(c)
				rest := mv.places(b.rest, next.rest, row+1, known)
				sum.Add(sum, timesPower(timesPower(rest, pointX, b.rank), pointY, next.rank))
			}
		}
		known[[2]*wordSet{from, to}] = sum
	}
	return sum
}

// timesPower returns n · base^exponent, in the field of the modulus.
func timesPower(n, base *big.Int, exponent int) *big.Int {
	if n.Sign() == 0 || exponent == 0 {
		return n
	}
	product := new(big.Int).Exp(base, big.NewInt(int64(exponent)), modulus)
	return product.Mod(product.Mul(product, n), modulus)
}
