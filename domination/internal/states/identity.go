package states

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/big"
)

// Digest returns a hash of every entry of the factors and of the list of rows, without building
// the factors. So it tells apart any two rules, and any two orders of the states. Checkpoints on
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

// Digest returns a hash of the matrix and of the places of its states. It too must never change.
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

// fingerprint is the sum of x^row · y^column · z^cost over the entries of a factor, including
// those that a lighter entry in the same position replaces. The rank of a word is the sum of the
// ranks of its branches, so the sum takes time in proportion to the nodes of the diagrams.
func (s *Space) fingerprint(row int) *big.Int {
	// Words that a move leaves unchanged have the same rank i before and after it. Their sum is
	// the geometric series of (xy)^i, which is ((xy)^size − 1)/(xy − 1).
	one, xy := big.NewInt(1), new(big.Int).Mul(pointX, pointY)
	inverse := new(big.Int).ModInverse(new(big.Int).Sub(xy, one), modulus)
	unchanged := func(w *wordSet, mv *move) *big.Int {
		series := new(big.Int).Sub(timesPower(inverse, xy, int(w.size)), inverse)
		return timesPower(series, pointZ, mv.cost())
	}
	return fold(s.cuts[row], s.moves[row], s.cuts[row+1], unchanged, func(matches []match[*big.Int]) *big.Int {
		sum := new(big.Int)
		for _, m := range matches {
			sum.Add(sum, timesPower(timesPower(m.value, pointX, m.src.rank), pointY, m.dst.rank))
		}
		return sum.Mod(sum, modulus)
	})
}

// timesPower returns n · base^exponent, in the field of the modulus.
func timesPower(n, base *big.Int, exponent int) *big.Int {
	if n.Sign() == 0 || exponent == 0 {
		return n
	}
	product := new(big.Int).Exp(base, big.NewInt(int64(exponent)), modulus)
	return product.Mod(product.Mul(product, n), modulus)
}
