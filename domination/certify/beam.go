package certify

import "slices"

// beam holds the cheapest labelling seen for each frontier.
type beam struct {
	labellings []labelling
	indices    map[frontier]int // into labellings
}

func (b *beam) add(p labelling) {
	switch i, known := b.indices[p.frontier]; {
	case !known:
		b.indices[p.frontier] = len(b.labellings)
		b.labellings = append(b.labellings, p)
	case p.cost < b.labellings[i].cost:
		b.labellings[i] = p
	}
}

// narrow keeps the width labellings of least rank, in their order. Ties go to the earlier one.
func (b *beam) narrow(width int, rank func(*labelling) int) {
	if len(b.labellings) <= width {
		return
	}
	ranks := make([]int, len(b.labellings))
	for i := range ranks {
		ranks[i] = rank(&b.labellings[i])
	}
	sorted := slices.Clone(ranks)
	slices.Sort(sorted)
	limit := sorted[width-1]
	atLimit := width - slices.Index(sorted, limit)
	kept := b.labellings[:0]
	for i, rank := range ranks {
		if rank == limit {
			atLimit--
		}
		if rank < limit || rank == limit && atLimit >= 0 {
			kept = append(kept, b.labellings[i])
		}
	}
	b.labellings = kept
}
