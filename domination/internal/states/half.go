package states

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/walk"
)

// half describes one of the two factors of [Halves]. It labels some rows, and leaves
// the cells of some other rows untouched.
type half struct {
	space               *Space
	labelled, untouched span
	from, to            *numbering
	classes             []*class   // of the untouched cells
	tails               *tailKinds // by which the tails are placed; nil for the top half, which leaves them untouched
}

// factor returns a block for each class. They share one small matrix: that of the
// words with their untouched cells erased. A block leaves out the erased words that
// the cells of its class do not complete to a word of the cut. The remaining entries are
// exactly right, since whether a move applies does not depend on the untouched cells.
func (h half) factor(ctx context.Context, d *diagrams) (walk.Factor, error) {
	factor := walk.Factor{Rows: int(h.from.words.count()), Cols: int(h.to.words.count())}
	var cuts []*wordSet
	for _, cut := range h.space.cuts[h.labelled.first : h.labelled.end+1] {
		cuts = append(cuts, image(d, cut, []erasure{erasure(h.untouched)}))
	}
	if slices.Contains(cuts, nil) {
		return factor, nil
	}
	last := len(cuts) - 1
	orders := make([]*permutation, len(cuts))
	orders[0], orders[last] = h.order(cuts[0]), h.order(cuts[last])
	factors := make([]*minplus.Sparse, last)
	for i := range factors {
		var err error
		if factors[i], err = sparseFactor(ctx, h.space.moves[h.labelled.first+i], cuts[i], cuts[i+1], orders[i], orders[i+1]); err != nil {
			return factor, err
		}
	}
	matrix, err := minplus.NewFactored(factors...)
	if err != nil {
		return factor, err
	}
	for _, c := range h.classes {
		factor.Blocks = append(factor.Blocks, walk.Block{
			Matrix: matrix,
			Rows:   h.places(cuts[0], orders[0], c, h.from), RowStarts: c.shifts[h.from.cut],
			Cols: h.places(cuts[last], orders[last], c, h.to), ColStarts: c.shifts[h.to.cut],
		})
		if err := ctx.Err(); err != nil {
			return factor, err
		}
	}
	return factor, nil
}

// order sorts the erased words as their places will be, so that a pass reads and
// writes long runs: by head, and then by the kind of the tail.
func (h half) order(erased *wordSet) *permutation {
	if h.tails == nil {
		return nil
	}
	order := &permutation{}
	for head := range erased.prefixes(h.labelled.first) {
		for _, place := range h.tails.order(head.rest).places {
			order.places = append(order.places, head.rank+place)
		}
	}
	return order
}

// places fills each erased word with the cells of a class's first member, and returns the
// place of the result, or −1 if that is not a word of the cut. The list is in the given order.
func (h half) places(erased *wordSet, order *permutation, c *class, cut *numbering) []int {
	places := slices.Repeat([]int{-1}, int(erased.count()))
	// The descent follows two diagrams at once: small follows an erased word, and whole follows the
	// same word with the member's cells filled in. Their ranks are sums along the path so far.
	var descend func(row int, small, whole branch)
	descend = func(row int, small, whole branch) {
		if small.rest == emptyWord {
			places[order.place(small.rank)] = cut.place(whole.rank)
		}
		for _, b := range small.rest.branches {
			if h.untouched.contains(row) {
				b.cell = c.cells[row-h.untouched.first]
			}
			if next := whole.rest.branch(b.cell); next.rest != nil {
				descend(row+1, branch{rest: b.rest, rank: small.rank + b.rank}, branch{rest: next.rest, rank: whole.rank + next.rank})
			}
		}
	}
	descend(0, branch{rest: erased}, branch{rest: cut.words})
	return places
}
