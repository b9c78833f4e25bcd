package cycles

import (
	"context"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// policy is the state of Howard's policy iteration on a strongly connected graph.
//
// A policy chooses one arc into each vertex. The chosen arcs form one or more cycles,
// with trees that lead away from them. Each round takes the least ratio λ of those
// cycles, and lets an arc cost weight − λ·tokens. It labels every vertex with the cost of
// the chosen path to it, and then switches to any arc that offers a lower label. A
// cycle that those switches close has a ratio below λ.
//
// The labels are float64, so the outcome is only a guess, for the exact search to check.
// Products are converted explicitly, which prevents fused multiply-add, so that every
// processor makes the same guess.
type policy[T raw.Element] struct {
	graph   *Graph[T]
	choices []choice
	labels  []float64

	// order lists the vertices, each before the tail of its chosen arc. The exceptions
	// are the roots: the least vertex of each cycle.
	order    []uint32
	roots    []uint32
	children []uint32 // scratch for sort
}

// choice is the arc chosen into a vertex.
type choice struct {
	Arc
	weight, tokens float64
}

// policyBytes is what a policy allocates for each vertex.
const policyBytes = 24 + 8 + 3*4

// newPolicy chooses the lightest arc into each vertex.
func newPolicy[T raw.Element](g *Graph[T]) *policy[T] {
	n := g.N
	p := &policy[T]{graph: g, choices: make([]choice, n), labels: make([]float64, n)}
	p.order, p.roots, p.children = make([]uint32, n+1), make([]uint32, 0, n), make([]uint32, n)
	for v := range p.choices {
		p.choices[v].weight = math.Inf(1)
	}
	for u := range uint32(n) {
		heads, weights := g.row(u)
		for k, v := range heads {
			if w := weights[k]; float64(w) < p.choices[v].weight && w != raw.InfOf[T]() {
				p.choices[v] = choice{Arc{u, uint32(k)}, float64(w), float64(tokensAt(g.rowTokens(u), k))}
			}
		}
	}
	return p
}

func (p *policy[T]) choose(a Arc) {
	head, weight, tokens := p.graph.arc(a)
	p.choices[head] = choice{a, float64(weight), float64(tokens)}
}

// cycle returns the cycle of chosen arcs through a root.
func (p *policy[T]) cycle(root uint32) []Arc {
	return cycleThrough(root, func(v uint32) Arc { return p.choices[v].Arc })
}

// iterate improves the policy, and returns its best cycle.
//
// A round that does not lower the ratio has stalled: it only shortened some paths. A few
// of those may still lead to a better cycle, and more are worthwhile while they make many
// switches and converge quickly. After that the exact search is faster, because it works
// only where something has changed.
func (p *policy[T]) iterate(ctx context.Context) ([]Arc, error) {
	const patience = 3
	least, stalls, backwards := math.Inf(1), 0, false
	switches, switchesBefore := 0, 0
	for {
		root, ratio := p.sort()
		if ratio < least {
			least, stalls = ratio, 0
		} else {
			stalls, backwards = stalls+1, !backwards
		}
		converging := switches > p.graph.N/32 && switches < switchesBefore/3*2
		if stalls >= patience && !converging {
			return p.cycle(root), nil
		}
		p.evaluate(root, ratio)
		if len(p.roots) > 1 {
			p.connect(ratio)
		}
		var err error
		switchesBefore = switches
		if switches, err = p.improve(ctx, ratio, backwards); switches == 0 || err != nil {
			return p.cycle(root), err
		}
	}
}

// connect gives new arcs to the vertices that have no label, by a breadth-first search
// from those that have one.
func (p *policy[T]) connect(ratio float64) {
	labels, queue := p.labels, p.order[:0]
	for v, label := range labels {
		if label != noLabel {
			queue = append(queue, uint32(v))
		}
	}
	for i := 0; i < len(queue) && len(queue) < len(labels); i++ {
		for a, v := range p.graph.arcsFrom(queue[i]) {
			if labels[v] == noLabel {
				p.choose(a)
				labels[v], queue = p.choices[v].follow(labels, ratio), append(queue, v)
			}
		}
	}
}

var noLabel = math.Inf(1)

// follow returns the label of the arc's tail plus the cost of the arc.
func (c *choice) follow(labels []float64, ratio float64) float64 {
	return labels[c.Tail] - float64(ratio*c.tokens) + c.weight
}

// sort fills p.order and p.roots, and returns the root and the ratio of the best cycle.
func (p *policy[T]) sort() (best uint32, least float64) {
	choices, children, order := p.choices, p.children, p.order
	clear(children)
	for v := range choices {
		children[choices[v].Tail]++
	}
	// Peel off the leaves until only the cycles remain. A vertex is written to order
	// whether or not it is then counted, which spares an unpredictable branch.
	count := 0
	for v := range children {
		order[count] = uint32(v)
		if children[v] == 0 {
			count++
		}
	}
	for i := 0; i < count; i++ {
		parent := choices[order[i]].Tail
		children[parent]--
		order[count] = parent
		count += isZero(children[parent])
	}
	p.roots = p.roots[:0]
	for root := uint32(0); count < len(choices); root++ {
		if children[root] == 0 {
			continue
		}
		var weight, tokens float64
		for v := choices[root].Tail; children[v] != 0; v = choices[v].Tail {
			weight, tokens = weight+choices[v].weight, tokens+choices[v].tokens
			children[v], order[count] = 0, v
			count++
		}
		if ratio := weight / tokens; len(p.roots) == 0 || ratio < least {
			best, least = root, ratio
		}
		p.roots = append(p.roots, root)
	}
	return best, least
}

func isZero(x uint32) int {
	if x == 0 {
		return 1
	}
	return 0
}

// evaluate labels each vertex with the cost of the chosen path to it from the best root.
func (p *policy[T]) evaluate(best uint32, ratio float64) {
	choices, labels := p.choices, p.labels
	for _, root := range p.roots {
		labels[root] = noLabel
	}
	labels[best] = 0
	roots := p.roots
	for _, v := range slices.Backward(p.order[:len(choices)]) {
		if last := len(roots) - 1; last >= 0 && v == roots[last] {
			roots = roots[:last]
		} else {
			labels[v] = choices[v].follow(labels, ratio)
		}
	}
}

// improve switches to the arcs that lower a label, and counts the switches. It uses a new
// label at once, so an improvement travels far in the direction of the pass. On a ring it
// can travel all the way round and undo its own cause; the other direction cures that.
func (p *policy[T]) improve(ctx context.Context, ratio float64, backwards bool) (switches int, err error) {
	g, labels, choices := p.graph, p.labels, p.choices
	for u := range uint32(g.N) {
		if backwards {
			u = uint32(g.N) - 1 - u
		}
		if err := checkNowAndThen(ctx, int(u)); err != nil {
			return 0, err
		}
		heads, weights := g.row(u)
		tokens, label := g.rowTokens(u), labels[u]
		base := label - ratio
		for k, v := range heads {
			if tokens != nil {
				base = label - float64(ratio*float64(tokens[k]))
			}
			if w := weights[k]; base+float64(w) < labels[v] && w != raw.InfOf[T]() {
				better := choice{Arc{u, uint32(k)}, float64(w), float64(tokensAt(tokens, k))}
				switches += 1 - isZero((choices[v].Tail^u)|(choices[v].Position^uint32(k)))
				labels[v], choices[v] = base+float64(w), better
			}
		}
	}
	return switches, nil
}

// tree makes cycle part of the policy. It appends the chosen arcs to arcs, in the order
// that the guess of a search needs.
func (p *policy[T]) tree(arcs, cycle []Arc) []Arc {
	for _, a := range cycle {
		p.choose(a)
	}
	p.sort()
	for _, v := range slices.Backward(p.order[:len(p.choices)]) {
		arcs = append(arcs, p.choices[v].Arc)
	}
	return arcs
}
