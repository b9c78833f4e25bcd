package cycles

import (
	"context"
	"math"

	"github.com/tropical/tropical/minplus/raw"
)

// policy is the state of Howard's policy iteration. Every vertex of the graph must be
// reachable from every cycle, as in a strongly connected graph.
//
// A policy chooses one arc into each vertex. The chosen arcs form one or more cycles, and the
// lowest-numbered vertex of each is its root. Each round takes the cycle of least ratio, λ,
// and gives each arc the cost weight − λ·tokens. It labels every vertex with the cost of the
// chosen path to it from that cycle's root, and then switches to any arc that offers a lower
// label. Any new cycle that those switches create has a ratio below λ.
//
// The labels are float64, so the outcome is only a proposal, for the exact search to check.
// Each product is wrapped in float64(…), which forbids a fused multiply-add, so that every
// processor makes the same proposal.
type policy[T raw.Element] struct {
	forest
	graph *Graph[T]
}

// newPolicy chooses the lightest arc into each vertex.
func newPolicy[T raw.Element](g *Graph[T]) *policy[T] {
	p := &policy[T]{newForest(g.N), g}
	lightest := p.labels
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

func (p *policy[T]) choose(a Arc) {
	head, weight, tokens := p.graph.arc(a)
	p.parents[head], p.choices[head] = a.Tail, choice{weight: float64(weight), position: a.Position, tokens: tokens}
}

// iterate improves the policy, and returns the root of its best cycle. It leaves the results
// of findCycles up to date.
//
// A round that does not lower the ratio has stalled: it only shortened some paths. Two stalls
// in a row end the iteration, unless the switches are many and their number is falling fast.
// Stopping early is safe because the exact search finishes the shortest paths, and cheap
// because that search rescans only the vertices that improve.
func (p *policy[T]) iterate(ctx context.Context) (uint32, error) {
	const patience, mostRounds = 2, 64
	n, least, stalls := p.graph.N, math.Inf(1), 0
	switches, switchesBefore := 0, 0
	for round := 0; ; round++ {
		root, ratio := p.findCycles()
		if ratio < least {
			least, stalls = ratio, 0
		} else {
			stalls++
		}
		many, fallingFast := switches > n/32, switches < switchesBefore/3*2
		if givenUp := stalls >= patience && (!many || !fallingFast); givenUp || round == mostRounds {
			return root, nil
		}
		p.evaluate(root, ratio)
		allLabelled := len(p.roots) == 1
		switch {
		case allLabelled:
		case round == 0:
			// Connect only an eighth of the vertices: if paths are short, p.improve labels the
			// others more cheaply. This round may do nothing else, so it does not count as a stall.
			p.connect(ratio, n/8)
			stalls--
		default:
			p.connect(ratio, n)
		}
		count, err := p.improve(ctx, ratio)
		if err != nil || (count == 0 && allLabelled) {
			return root, err
		}
		switches, switchesBefore = count, switches
	}
}

// connect chooses new arcs into the vertices that have no label, by a breadth-first search
// from those that have one. It stops once the number of labelled vertices reaches enough.
func (p *policy[T]) connect(ratio float64, enough int) {
	labels, queue := p.labels, p.order[:0]
	for v, label := range labels {
		if label != noLabel {
			queue = append(queue, uint32(v))
		}
	}
	for i := 0; i < len(queue) && len(queue) < enough; i++ {
		for a, v := range p.graph.arcsFrom(queue[i]) {
			if labels[v] == noLabel {
				p.choose(a)
				p.label(v, ratio)
				labels[v] = min(labels[v], math.MaxFloat64) // an overflow must not look like noLabel
				queue = append(queue, v)
			}
		}
	}
}

// improve switches to the arcs that lower a label, and counts the switches.
//
// It passes over the vertices by number, in the direction in which most chosen arcs point.
// Arcs in that direction use the labels just lowered (as in Gauss–Seidel iteration), so an
// improvement travels far in one pass.
//
// Arcs against that direction use the labels from before the pass, which saves rounds. For
// example, take the ring 0 → 1 → … → 9 → 0, and an arc 8 → 1 that offers vertex 1 a label 3
// higher than its own. Suppose that the pass lowers the label of 8 by 10. With that new label,
// the arc 8 → 1 would seem to lower the label of 1 by 7, but only because the improvement has
// not yet gone round the ring to 1. The next round would be spent on undoing that switch.
func (p *policy[T]) improve(ctx context.Context, ratio float64) (switches int, err error) {
	const rowsPerCheck = 256
	first, step := 0, 1
	if p.mostlyDescends() {
		first, step = p.graph.N-1, -1
	}
	copy(p.oldLabels, p.labels)
	for done := 0; done < p.graph.N; done += rowsPerCheck {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		switches += p.improveRows(first+step*done, step, min(rowsPerCheck, p.graph.N-done), ratio)
	}
	return switches, nil
}

// improveRows is improve for the arcs from count vertices: u, u + step, and so on.
func (p *policy[T]) improveRows(u, step, count int, ratio float64) (switches int) {
	const longRow = 16
	g, labels := p.graph, p.labels
	for ; count > 0; count, u = count-1, u+step {
		heads, weights := g.row(uint32(u))
		tokens, label := g.rowTokens(uint32(u)), labels[u]
		tokenCost := ratio // if tokens is nil, every arc has one
		for k := 0; k < len(heads); k++ {
			if tokens != nil {
				tokenCost = float64(ratio * float64(tokens[k]))
			} else if len(heads)-k > longRow {
				// Skip to the first arc that may lower a label, or else to the last.
				k += firstBelow(labels, heads[k:len(heads)-1], weights[k:], label-ratio, 1)
			}
			v := heads[k]
			candidate := label - tokenCost + float64(weights[k])
			if lower := candidate < labels[v]; !lower || weights[k] == raw.InfOf[T]() {
				continue
			}
			if againstPass := (int(v)-u)*step < 0; againstPass {
				candidate = p.oldLabels[u] - tokenCost + float64(weights[k])
			}
			if candidate < labels[v] {
				labels[v] = candidate
				if p.parents[v] != uint32(u) || p.choices[v].position != uint32(k) {
					switches++
				}
				p.parents[v] = uint32(u)
				p.choices[v] = choice{weight: float64(weights[k]), position: uint32(k), tokens: g.tokensAt(uint32(u), k)}
			}
		}
	}
	return switches
}
