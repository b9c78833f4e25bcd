package cycles

import (
	"context"
	"math"

	"github.com/tropical/tropical/minplus/raw"
)

// policy is the state of Howard's policy iteration on a strongly connected graph.
//
// A policy chooses one arc into each vertex. Each round takes the least ratio λ of the
// cycles that those arcs form, and lets an arc cost weight − λ·tokens. It labels every
// vertex with the cost of the chosen path to it, and then switches to any arc that offers
// a lower label. A new cycle that those switches close has a ratio below λ.
//
// The labels are float64, so the outcome is only a guess, for the exact search to check.
// Products are converted explicitly, which prevents fused multiply-add, so that every
// processor makes the same guess.
type policy[T raw.Element] struct {
	forest
	graph *Graph[T]
}

// newPolicy chooses the lightest arc into each vertex.
func newPolicy[T raw.Element](g *Graph[T]) *policy[T] {
	p := &policy[T]{newForest(g.N), g}
	lightest := p.labels
	for v := range lightest {
		lightest[v] = noLabel
	}
	for u := range uint32(g.N) {
		heads, weights := g.row(u)
		for k, v := range heads {
			if w := weights[k]; float64(w) < lightest[v] && w != raw.InfOf[T]() {
				lightest[v], p.parents[v] = float64(w), u
				p.choices[v] = choice{float64(w), uint32(k), g.tokensAt(u, k)}
			}
		}
	}
	return p
}

func (p *policy[T]) choose(a Arc) {
	head, weight, tokens := p.graph.arc(a)
	p.parents[head], p.choices[head] = a.Tail, choice{float64(weight), a.Position, tokens}
}

// iterate improves the policy, and returns the root of its best cycle. It leaves the
// forest sorted.
//
// A round that does not lower the ratio has stalled: it only shortened some paths. A few
// of those may still lead to a better cycle, and more are worthwhile while they make many
// switches and converge quickly. After that the exact search is faster, because it works
// only where something has changed.
func (p *policy[T]) iterate(ctx context.Context) (uint32, error) {
	const patience, mostRounds = 2, 64
	least, stalls := math.Inf(1), 0
	switches, switchesBefore := 0, 0
	for round := 0; ; round++ {
		root, ratio := p.sort()
		if ratio < least {
			least, stalls = ratio, 0
		} else {
			stalls++
		}
		converging := switches > p.graph.N/32 && switches < switchesBefore/3*2
		if stalls >= patience && !converging || round == mostRounds {
			return root, nil
		}
		p.evaluate(root, ratio)
		connected := len(p.roots) == 1
		if !connected {
			p.connect(ratio)
		}
		var err error
		switchesBefore = switches
		if switches, err = p.improve(ctx, ratio); err != nil || switches == 0 && connected {
			return root, err
		}
	}
}

// connect chooses new arcs into the vertices that have no label, by a breadth-first
// search from those that have one.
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
				p.label(v, ratio)
				labels[v], queue = min(labels[v], math.MaxFloat64), append(queue, v) // even if the sum overflows
			}
		}
	}
}

// improve switches to the arcs that lower a label, and counts the switches.
//
// It passes over the vertices by number, in the direction in which most chosen arcs point.
// Arcs in that direction use the labels just lowered, so an improvement travels far in one
// pass. Arcs against it use the labels from before the pass. Otherwise an improvement could
// travel round a ring, and then make bad arcs back to its start look good.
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

// improveRows is improve for the arcs from u, u + step, and so on.
func (p *policy[T]) improveRows(u, step, count int, ratio float64) (switches int) {
	g, labels := p.graph, p.labels
	for ; count > 0; count, u = count-1, u+step {
		heads, weights := g.row(uint32(u))
		tokens, label, offset := g.rowTokens(uint32(u)), labels[u], ratio
		weights = weights[:len(heads)]
		for k, v := range heads {
			if k < len(tokens) {
				offset = float64(ratio * float64(tokens[k]))
			}
			cost := float64(weights[k]) - offset
			lower := label + cost
			if !(lower < labels[v]) || weights[k] == raw.InfOf[T]() {
				continue
			}
			if againstPass := (int(v)-u)*step < 0; againstPass {
				if lower = p.oldLabels[u] + cost; !(lower < labels[v]) {
					continue
				}
			}
			if p.parents[v] != uint32(u) || p.choices[v].position != uint32(k) {
				switches++
			}
			labels[v], p.parents[v] = lower, uint32(u)
			p.choices[v] = choice{float64(weights[k]), uint32(k), g.tokensAt(uint32(u), k)}
		}
	}
	return switches
}
