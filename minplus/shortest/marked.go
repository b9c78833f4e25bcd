package shortest

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/tropical/tropical/minplus/internal/bfs"
)

// This file is a faster form of tree.grow, for use when vector instructions have already
// tested every arc and left one bit for each, its mark. It gives the same paths.
//
// Whether an arc is tight is unpredictable, so the time of a plain search goes on mispredicted
// jumps. Here the marks of all the arcs that leave a vertex are read at once, as a fan, and a
// table says where the set bits are. For example, if the arcs from u are 20 to 23 and the
// tight ones are 21 and 23, the fan is {20, 0b1010} and the table gives the offsets 1 and 3.

// fan is the tight arcs that leave a vertex: bit k of tight stands for arc first+k.
type fan struct{ first, tight uint32 }

const (
	// fanArcs is the most arcs that a fan describes. A vertex with more gets wideFan.
	fanArcs = 8
	wideFan = 1 << fanArcs
	// fewBranches is how many branches are written for every fan.
	fewBranches = 3
)

// bitList says how many bits of a fan are set, and where the first few are.
type bitList struct {
	count   uint8
	offsets [fewBranches]uint8
}

// setBits has the list for every value of fan.tight.
var setBits = func() (table [wideFan + 1]bitList) {
	for tight := range uint(wideFan) {
		table[tight].count = uint8(bits.OnesCount(tight))
		for k, rest := 0, tight; k < fewBranches; k, rest = k+1, rest&(rest-1) {
			table[tight].offsets[k] = uint8(bits.TrailingZeros(rest))
		}
	}
	table[wideFan].count = fewBranches + 1
	return table
}()

// growMarked is grow without a goal, given the marks from simd.MarkTight. It is several times
// as fast. To avoid a jump, it also keeps the tight arcs to vertices that are in the tree
// already. Those are extra entries of t.Branches, which are nobody's place and nobody's parent.
//
// It takes one level of the tree at a time, in two loops. In a single loop, the address of
// each write would depend on a long chain of reads, and later reads would wait for it.
func (t *tree) growMarked(root int, marks []byte) {
	t.Reset(root)
	t.Branches = slices.Grow(t.Branches, len(t.Heads)+fewBranches)
	t.Branches = t.appendMarked(t.Branches, root, marks)
	for next := bfs.RootPlace + 1; next < len(t.Branches); {
		end := len(t.Branches)
		t.fans = slices.Grow(t.fans[:0], end-next)[:end-next]
		t.findFans(next, marks)
		t.followFans(next, marks)
		next = end
	}
}

// findFans adds to the tree the heads of the branches from next on, and finds their fans.
// The fan of a vertex that was in the tree before is empty.
func (t *tree) findFans(next int, marks []byte) {
	start, heads, place, fans := t.start, t.Heads, t.Place, t.fans
	for i, b := range t.Branches[next:][:len(fans)] {
		v := heads[b.Arc]
		first, arcs := start[v], start[v+1]-start[v]
		tight := uint32(binary.LittleEndian.Uint16(marks[first>>3:][:2:2])) >> (first & 7) & (1<<(arcs&31) - 1)
		if arcs > fanArcs {
			tight = wideFan
		}
		isNew := -uint32(oneIf(place[v] == 0)) // all ones or all zeros
		place[v] |= uint32(next+i) & isNew
		fans[i] = fan{uint32(first), tight & isNew}
	}
}

// followFans appends the branches of the fans that findFans has found. It always writes a
// few, and counts only those that exist.
func (t *tree) followFans(next int, marks []byte) {
	branches, end := t.Branches[:cap(t.Branches)], len(t.Branches)
	for i, f := range t.fans {
		parent, set := uint32(next+i), &setBits[f.tight]
		if set.count > fewBranches {
			end = len(t.appendMarked(branches[:end], t.VertexAt(parent), marks))
			continue
		}
		few := (*[fewBranches]bfs.Branch)(branches[end : end+fewBranches])
		few[0] = bfs.Branch{Arc: f.first + uint32(set.offsets[0]), Parent: parent}
		few[1] = bfs.Branch{Arc: f.first + uint32(set.offsets[1]), Parent: parent}
		few[2] = bfs.Branch{Arc: f.first + uint32(set.offsets[2]), Parent: parent}
		end += int(set.count)
	}
	t.Branches = branches[:end]
}

// appendMarked appends a branch for each tight arc that leaves a vertex of the tree.
func (t *tree) appendMarked(branches []bfs.Branch, u int, marks []byte) []bfs.Branch {
	for arc := t.start[u]; arc < t.start[u+1]; arc++ {
		if marks[arc/8]>>(arc%8)&1 != 0 {
			branches = append(branches, bfs.Branch{Arc: uint32(arc), Parent: t.Place[u]})
		}
	}
	return branches
}

// oneIf returns 1 for true and 0 for false. The compiler does that without a jump.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
