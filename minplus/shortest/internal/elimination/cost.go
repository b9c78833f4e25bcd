package elimination

import (
	"math"
	"math/bits"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// The times below are rough, in nanoseconds on one core with 256-bit vectors. They only
// choose among methods. The method decides how floats are rounded, so they must not
// depend on the processor.

// maxLabelBytes is the most memory for labels, per vertex of the graph.
const maxLabelBytes = 400

// profile holds totals over the fronts of each level. The level of a front is the number of
// bits in the size of its subtree. A front is above a random vertex with probability Below/n,
// so weighting it by that gives the expected work for a random source or target.
type profile [33]struct {
	passTime   float64 // of one pass of bundles through these fronts
	chanceTime float64 // the same, with each front weighted by its probability
	climbArcs  float64 // the arcs of these fronts, weighted likewise

	labelEntries float64 // in the labels of these fronts, in one direction
	labelWork    float64 // the additions that fill those labels

	// If labels start at this level, the expected number of their entries that are
	// read to compute a vertex's label.
	entriesRead float64
}

func levelOf(front *ordering.Front) int { return bits.Len32(uint32(front.Below)) }

func newProfile(tree *ordering.Tree) (p profile) {
	for i := range tree.Fronts {
		front := &tree.Fronts[i]
		pivots, border := float64(front.Pivots), float64(front.Size-front.Pivots)
		arcs, depth := pivots*(border+(pivots-1)/2), float64(front.Above)+(pivots+1)/2
		chance, passTime := float64(front.Below)/float64(len(tree.Rank)), 25*pivots+2*arcs
		level := &p[levelOf(front)]
		level.passTime += passTime
		level.chanceTime += float64(chance * passTime) // the conversion prevents a fused multiply-add
		level.climbArcs += float64(chance * arcs)
		level.labelEntries += pivots * depth
		level.labelWork += float64(arcs * depth)
		for k := levelOf(front) + 1; front.Parent >= 0 && k <= levelOf(&tree.Fronts[front.Parent]); k++ {
			p[k].entriesRead += float64(chance * border * float64(front.Above))
		}
	}
	return p
}

// passTime is the time of one pass through the ancestors of the given number of vertices.
func (p *profile) passTime(vertices float64) (time float64) {
	for k := range p {
		time += min(p[k].passTime, vertices*p[k].chanceTime)
	}
	return time
}

// labelPlan says which fronts get labels, and what that costs.
type labelPlan struct {
	level         int
	minSubtree    int32
	entries, work float64
}

// labelPlan takes as many levels as fit the memory, from the root down. Labels for the
// lowest levels would save less than reading them costs.
func (f *Factors[T]) labelPlan() labelPlan {
	const lowestLevel, bytesPerStart = 5, 4
	mostBytes := (maxLabelBytes - bytesPerStart) * float64(len(f.Rank))
	mostEntries := min(mostBytes/float64(2*element.Size[T]()), math.MaxInt32)
	plan := labelPlan{level: len(f.profile) - 1}
	for plan.level > lowestLevel && plan.entries+f.profile[plan.level-1].labelEntries <= mostEntries {
		plan.level--
		plan.entries += f.profile[plan.level].labelEntries
		plan.work += f.profile[plan.level].labelWork
	}
	plan.minSubtree = int32(min(int64(1)<<(plan.level-1), math.MaxInt32))
	return plan
}

// Costs predicts the times of queries, with or without labels.
type Costs struct {
	profile *profile
	lanes   float64
	label   float64 // the time to compute one vertex's label
	dot     float64 // the time of one dot product of labels

	// Labelling is the time of [Factors.WithLabels].
	Labelling float64
}

// Costs returns the predictions for f as it would be with or without labels.
func (f *Factors[T]) Costs(labelled bool) Costs {
	size, plan := float64(element.Size[T]()), f.labelPlan()
	c := Costs{
		profile:   &f.profile,
		lanes:     float64(simd.BundleLanes[T]()),
		label:     200 + float64(f.height)*size/64,
		dot:       15 + float64(f.height)*size/128,
		Labelling: 8*float64(len(f.Rank)) + plan.entries*size/2 + plan.work*size/16,
	}
	if !labelled {
		plan.level = len(f.profile) - 1
	}
	c.label += f.profile[plan.level].entriesRead * size / 32
	for _, level := range f.profile[:plan.level] {
		c.label += level.climbArcs
	}
	return c
}

// Pair returns the time of [Query.Distance].
func (c *Costs) Pair() float64 { return 2*c.label + c.dot }

// Table returns the quickest method for a table of that size, and its time.
func (c *Costs) Table(sources, targets int) (best Method, time float64) {
	rows, cols := float64(sources), float64(targets)
	bundles, up := math.Ceil(rows/c.lanes), c.profile.passTime(min(rows, c.lanes))
	// Sorted by rank, the sources of a bundle have little more than one path to the root.
	sortedUp := min(bundles*up, c.profile.passTime(rows)+2*bundles*c.profile.passTime(1))
	separator := math.Sqrt(c.profile.passTime(1)) / 4 // its size, since a front's arcs grow as the square of that
	times := [...]float64{
		DotProducts: (rows+cols)*c.label + rows*cols*c.dot,
		Separators:  cols*c.label + 2*sortedUp + bundles*cols*(25+3*separator),
		PassDown:    bundles*up + (bundles+1)*c.profile.passTime(cols),
	}
	for method, t := range times {
		if t < times[best] {
			best = Method(method)
		}
	}
	return best, times[best]
}
