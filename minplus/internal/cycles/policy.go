package cycles

import (
	"context"
	"math"

	"github.com/tropical/tropical/minplus/raw"
)

// This file looks for a cycle of least ratio by Howard's policy iteration. Each arc has a weight
// and a number of tokens, and the ratio of a cycle is its total weight over its total tokens.
//
// A policy chooses one arc into each vertex. Following the chosen arcs backwards from any vertex
// must end in a cycle, so they form one or more cycles, with trees that lead away from them. The
// lowest-numbered vertex of each cycle is called its root. A round has four steps:
//
//  1. Find the cycles of the policy. Let λ be the least of their ratios, and give each arc the
//     cost weight − λ·tokens. The best cycle then costs 0, and any better one would cost less.
//  2. Give a label to each vertex that the best cycle's root reaches by chosen arcs. The label
//     is the cost of that path.
//  3. If there are other cycles, their vertices and trees have no labels yet. Choose new arcs
//     that lead to them from labelled vertices, and label them too.
//  4. For each arc u → v, if the label of u plus the arc's cost is less than the label of v,
//     lower the label of v and choose that arc instead of its present one. That is a switch.
//
// A cycle that the switches create has negative cost, and so a ratio below λ. If there is no
// switch, the graph has no cycle of negative cost, and λ is the least ratio.
//
// The arithmetic is in float64, and the rounds may be cut short. So the result is only a
// proposal, which the caller checks with an exact shortest-path search. Each product is wrapped
// in float64(…), which forbids a fused multiply-add, so that all processors propose the same cycle.

// policy is the state of the iteration. The graph must be strongly connected, apart from any
// vertices that lie on no cycle but can be reached from a cycle. So every vertex has an arc into it,
// and step 3 can reach every vertex.
//
// The embedded forest (forest.go) stores the chosen arcs and the labels, and does steps 1 and 2.
type policy[T raw.Element] struct {
	forest
	graph *Graph[T]
}

// newPolicy chooses the lightest arc into each vertex.
func newPolicy[T raw.Element](g *Graph[T]) *policy[T] {
	p := &policy[T]{newForest(g.N), g}
	lightest := p.labels // borrowed until the first round
	for v := range lightest {
		lightest[v] = math.Inf(1)
	}
	for u := range uint32(g.N) {
		heads, weights := g.row(u)
		for k, v := range heads {
			if w := weights[k]; float64(w) < lightest[v] && w != raw.InfOf[T]() {
				lightest[v], p.parents[v] = float64(w), u
				p.choices[v] = choice{weight: float64(w), position: uint32(k), tokens: g.tokensAt(u, k)}
			}
		}
	}
	return p
}

// choose makes a the chosen arc into its head.
func (p *policy[T]) choose(a Arc) {
	head, weight, tokens := p.graph.arc(a)
	p.parents[head], p.choices[head] = a.Tail, choice{weight: float64(weight), position: a.Position, tokens: tokens}
}

// iterate runs rounds, and returns the root of the best cycle. It always ends after a step 1,
// or after a round that changed nothing, so the forest's record of the cycles is up to date.
//
// A round has stalled if it has made switches, but has not lowered λ. Such rounds only shorten
// paths, and the caller's exact search usually does that more cheaply, because it revisits only
// the vertices that improve. So two stalls in a row end the iteration, with two exceptions:
//
//   - The switches are still many, but their number is falling fast. A few more rounds then pay.
//   - The caller sets patient, because stopping early has already missed a better cycle once.
//     Up to eight stalls are then allowed, as long as each has very many switches. On random
//     graphs, these rounds find long cycles several times as fast as the exact search does.
func (p *policy[T]) iterate(ctx context.Context, patient bool) (root uint32, err error) {
	const maxStalls, maxPatientStalls, maxRounds = 2, 8, 64
	n, leastLambda, stalls := p.graph.N, math.Inf(1), 0
	switches, switchesBefore := 0, 0 // in the latest round, and in the one before it
	for round := 0; ; round++ {
		root, lambda := p.findCycles() // step 1
		if lambda < leastLambda {
			leastLambda, stalls = lambda, 0
		} else {
			stalls++
		}
		manyAndFallingFast := switches > n/32 && switches < switchesBefore/3*2
		stillPatient := patient && switches > n/8 && stalls < maxPatientStalls
		if goOn := stalls < maxStalls || manyAndFallingFast || stillPatient; !goOn || round == maxRounds {
			return root, nil
		}
		p.evaluate(root, lambda) // step 2
		hasOtherCycles := len(p.roots) > 1
		switch { // step 3
		case hasOtherCycles && round == 0:
			// The first policy usually has many cycles, so this step would be slow. It stops at
			// an eighth of the vertices, and leaves the rest to step 4, which is quicker and
			// treats a missing label as +Inf. This round may then do no more than label the
			// vertices, so the stall that the next round would count is cancelled in advance.
			p.connect(lambda, n/8)
			stalls--
		case hasOtherCycles:
			p.connect(lambda, n)
		}
		switchesBefore = switches
		switches, err = p.improve(ctx, lambda) // step 4
		// With other cycles, step 3 has changed the policy even if step 4 has not.
		if converged := switches == 0 && !hasOtherCycles; converged || err != nil {
			return root, err
		}
	}
}

// connect is step 3. It searches breadth first from the labelled vertices, and chooses the first
// arc that it finds into each of the others. It stops early once maxLabelled vertices have labels.
func (p *policy[T]) connect(lambda float64, maxLabelled int) {
	labels, queue := p.labels, p.order[:0] // borrows storage that the next step 1 refills
	for v, label := range labels {
		if label != noLabel {
			queue = append(queue, uint32(v))
		}
	}
	for i := 0; i < len(queue) && len(queue) < maxLabelled; i++ {
		for a, v := range p.graph.arcsFrom(queue[i]) {
			if labels[v] == noLabel {
				p.choose(a)
				p.labelFromParent(v, lambda)
				// A sum that overflowed to +Inf would be mistaken for noLabel.
				labels[v] = min(labels[v], math.MaxFloat64)
				queue = append(queue, v)
			}
		}
	}
}

// improve is step 4. It returns the number of switches.
//
// It makes one pass over the vertices, and tries the arcs that leave each. The pass goes from low
// numbers to high, or the reverse if most chosen arcs point that way. An arc in the direction of
// the pass uses the newest label of its tail, so one pass can carry an improvement along a whole
// path, as in Gauss–Seidel iteration.
//
// An arc against that direction uses the label that its tail had before the pass. This avoids
// switches that the next round would have to undo. For example, take the ring 0 → 1 → … → 9 → 0
// with an extra arc 8 → 1. Vertex 1 has the label 20, and the extra arc would give it 23, which is
// worse. Now suppose that the pass lowers the labels of vertices 5, 6, 7, 8 and 9 by ten each.
// With the new label of vertex 8, the extra arc would give 13, and be chosen. But the same
// improvement has not finished going round the ring: in a later round it would reach vertex 1
// by way of vertex 0, and give it the label 10.
func (p *policy[T]) improve(ctx context.Context, lambda float64) (switches int, err error) {
	const batch = 256 // vertices between checks of the context
	first, step := 0, 1
	if p.mostlyDescends() {
		first, step = p.graph.N-1, -1
	}
	copy(p.oldLabels, p.labels)
	for done := 0; done < p.graph.N; done += batch {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		switches += p.improveBatch(first+step*done, step, min(batch, p.graph.N-done), lambda)
	}
	return switches, nil
}

// improveBatch does the part of the pass that covers count vertices: u, u + step, and so on.
func (p *policy[T]) improveBatch(u, step, count int, lambda float64) (switches int) {
	const manyArcs = 16
	g, labels := p.graph, p.labels
	for ; count > 0; count, u = count-1, u+step {
		heads, weights := g.row(uint32(u)) // of the arcs that leave u; a weight of Inf is no arc
		tokens, label := g.rowTokens(uint32(u)), labels[u]
		tokenCost := lambda // if tokens is nil, every arc has one
		for k := 0; k < len(heads); k++ {
			if tokens != nil {
				tokenCost = float64(lambda * float64(tokens[k]))
			} else if len(heads)-k > manyArcs {
				// A tighter loop skips to the first arc that may lower a label. If there is
				// none it skips all that it is given, so the last arc is withheld, to keep k in range.
				const weightScale = 1
				k += firstBelow(labels, heads[k:len(heads)-1], weights[k:], label-lambda, weightScale)
			}
			v := heads[k]
			candidate := label - tokenCost + float64(weights[k])
			if lowers := candidate < labels[v]; !lowers || weights[k] == raw.InfOf[T]() {
				continue
			}
			if againstPass := (int(v)-u)*step < 0; againstPass {
				candidate = p.oldLabels[u] - tokenCost + float64(weights[k])
			}
			if candidate < labels[v] {
				labels[v] = candidate
				if isNewArc := p.parents[v] != uint32(u) || p.choices[v].position != uint32(k); isNewArc {
					switches++
				}
				p.parents[v] = uint32(u)
				p.choices[v] = choice{weight: float64(weights[k]), position: uint32(k), tokens: g.tokensAt(uint32(u), k)}
			}
		}
	}
	return switches
}
