package shortest

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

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
	count  uint8
	places [fewBranches]uint8
}

// setBits has the list for every value of fan.tight.
var setBits = func() (table [wideFan + 1]bitList) {
	for tight := range uint(wideFan) {
		table[tight].count = uint8(bits.OnesCount(tight))
		for k, rest := 0, tight; k < fewBranches; k, rest = k+1, rest&(rest-1) {
			table[tight].places[k] = uint8(bits.TrailingZeros(rest))
		}
	}
	table[wideFan].count = fewBranches + 1
	return table
}()

// growMarked is grow without a goal, given a bit for each arc that says whether it is
// tight; see simd.MarkTight. It is several times as fast, because it seldom branches on
// what the processor cannot predict. For the same reason it keeps the tight arcs to
// vertices that are in the tree already, as branches that nothing refers to.
//
// It takes one level of the tree at a time, in two loops. In a single loop, the place of
// each write would depend on a long chain of reads, and later reads would wait for it.
func (t *tree) growMarked(root int, marks []byte) {
	clear(t.place)
	t.root, t.place[root] = root, rootPlace
	t.branches = slices.Grow(t.branches[:0], rootPlace+1+len(t.heads)+fewBranches)[:rootPlace+1]
	t.branches = t.appendMarked(t.branches, root, marks)
	for next := rootPlace + 1; next < len(t.branches); {
		end := len(t.branches)
		t.fans = slices.Grow(t.fans[:0], end-next)[:end-next]
		t.findFans(next, marks)
		t.followFans(next, marks)
		next = end
	}
}

// findFans adds to the tree the heads of the branches from next on, and finds their fans.
// The fan of a vertex that was in the tree before is empty.
func (t *tree) findFans(next int, marks []byte) {
	start, heads, place, fans := t.start, t.heads, t.place, t.fans
	for i, b := range t.branches[next:][:len(fans)] {
		v := heads[b.arc]
		first, arcs := start[v], start[v+1]-start[v]
		tight := uint32(binary.LittleEndian.Uint16(marks[first>>3:][:2:2])) >> (first & 7) & (1<<(arcs&31) - 1)
		if arcs > fanArcs {
			tight = wideFan
		}
		isNew := -uint32(count(place[v] == 0)) // all ones or all zeros
		place[v] |= uint32(next+i) & isNew
		fans[i] = fan{uint32(first), tight & isNew}
	}
}

// followFans appends the branches of the fans that findFans has found. It always writes a
// few, and counts only those that exist.
func (t *tree) followFans(next int, marks []byte) {
	branches, end := t.branches[:cap(t.branches)], len(t.branches)
	for i, f := range t.fans {
		parent, set := uint32(next+i), &setBits[f.tight]
		if set.count > fewBranches {
			end = len(t.appendMarked(branches[:end], t.vertexAt(parent), marks))
			continue
		}
		few := (*[fewBranches]branch)(branches[end : end+fewBranches])
		few[0] = branch{f.first + uint32(set.places[0]), parent}
		few[1] = branch{f.first + uint32(set.places[1]), parent}
		few[2] = branch{f.first + uint32(set.places[2]), parent}
		end += int(set.count)
	}
	t.branches = branches[:end]
}

// appendMarked appends a branch for each tight arc that leaves a vertex of the tree.
func (t *tree) appendMarked(branches []branch, u int, marks []byte) []branch {
	for arc := t.start[u]; arc < t.start[u+1]; arc++ {
		if marks[arc/8]>>(arc%8)&1 != 0 {
			branches = append(branches, branch{uint32(arc), t.place[u]})
		}
	}
	return branches
}

// count returns 1 for true and 0 for false. The compiler does that without a branch.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
