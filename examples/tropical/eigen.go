package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// eigen prints the least cycle mean, a cycle that has it, and an eigenvector.
func (t typed[T]) eigen() error {
	var a wide.Graph[T]
	var err error
	if t.a.IsSparse() {
		a, err = matfile.Sparse[T](t.a, t.Decimals)
	} else {
		a, err = matfile.Dense[T](t.a, t.Decimals)
	}
	if err != nil {
		return err
	}
	e, err := wide.EigenContext(t.ctx, a)
	if err != nil {
		return err
	}
	t.printLine("eigenvalue", t.formatExact(e.ExactValue))
	t.printLine("cycle", mapSlice(e.Cycle, t.spell)...)
	if t.options.Labels {
		t.printLine("vertices", mapSlice(ints.UpTo[int](len(e.ExactVector)), t.spell)...)
	}
	t.printLine("eigenvector", mapSlice(e.ExactVector, t.formatExact)...)
	return nil
}

// cycleRatio is eigen with -tokens. It prints a report, or returns the table that -table names.
func (t typed[T]) cycleRatio() (*matfile.Table, error) {
	arcs, err := t.eventArcs()
	if err != nil {
		return nil, err
	}
	algebra := eventgraph.MinPlus
	if t.options.Max {
		algebra = eventgraph.MaxPlus
	}
	n, _ := t.a.Dims()
	g, err := eventgraph.New(algebra, n, arcs)
	if e, ok := errors.AsType[*eventgraph.DeadlockError](err); ok {
		return nil, fmt.Errorf("deadlock: this cycle has no tokens: %s", t.spellCycle(e.Events))
	} else if err != nil {
		return nil, err
	}
	if t.table != "" {
		return t.analysisTable(g, arcs)
	}
	ratio, cycle, err := g.CycleRatio(t.ctx)
	if err != nil {
		return nil, err
	}
	var events, times, tokens []string
	for _, arc := range pick(arcs, cycle) {
		events = append(events, t.spell(arc.From))
		times = append(times, formatWith(arc.Time, t.Decimals, false))
		tokens = append(tokens, strconv.Itoa(arc.Tokens))
	}
	t.printLine("eigenvalue", t.formatFraction(ratio))
	t.printLine("cycle", events...)
	t.printLine("times", times...)
	t.printLine("tokens", tokens...)
	return nil, nil
}

// eventArcs returns the arcs of the file, with the signs that they have there.
func (t typed[T]) eventArcs() ([]eventgraph.Arc[T], error) {
	times, err := matfile.Arcs[T](t.a, t.Decimals)
	if err != nil {
		return nil, err
	}
	tokens, err := matfile.Arcs[int64](t.a.Second, 0)
	if err != nil {
		return nil, fmt.Errorf("the tokens must be whole numbers: %s", withoutPackageName(err.Error()))
	}
	arcs := make([]eventgraph.Arc[T], len(times))
	for k, arc := range times {
		count := tokens[k].Value
		if count < 0 || count > math.MaxInt32 {
			return nil, fmt.Errorf("the arc from %s to %s has %d tokens; it must have from 0 to %d",
				t.spell(arc.Row), t.spell(arc.Col), count, math.MaxInt32)
		}
		if t.options.Max {
			arc.Value = -arc.Value // undoes the negation in reading
		}
		arcs[k] = eventgraph.Arc[T]{From: arc.Row, To: arc.Col, Time: arc.Value, Tokens: int(count)}
	}
	return arcs, nil
}

// analysisTable returns the table that -table names. Both have two columns. The schedule
// has a row for each event, and the table of slack has one for each arc.
func (t typed[T]) analysisTable(g *eventgraph.Graph[T], arcs []eventgraph.Arc[T]) (*matfile.Table, error) {
	analysis, err := g.Analyze(t.ctx)
	if err != nil {
		return nil, err
	}
	var values []*big.Rat // row after row
	if t.table == "schedule" {
		for v, start := range analysis.Start {
			values = append(values, t.unscale(start), t.unscale(analysis.CycleTime[v]))
		}
		table, err := t.fractionTable(values)
		if err == nil {
			table.RowNames, table.ColNames = t.a.RowNames, []string{"start", "cycle_time"}
			t.writing.Labels = true
		}
		return table, err
	}
	critical := make([]int64, len(arcs))
	for _, k := range analysis.Critical {
		critical[k] = 1
	}
	var from, to []int
	for k, arc := range arcs {
		values = append(values, t.unscale(analysis.Slack[k]), big.NewRat(critical[k], 1))
		from, to = append(from, arc.From), append(to, arc.To)
	}
	table, err := t.fractionTable(values)
	if err != nil {
		return nil, err
	}
	return t.withArcNames(table, from, to, "slack", "critical"), nil
}

// fractionTable returns a table with two columns. Its values are given row by row, and
// nil is infinity. Files hold decimals and not fractions, so the values are converted to
// float64, with a note if any is then not written exactly.
func (j *job) fractionTable(values []*big.Rat) (*matfile.Table, error) {
	sign := 1.0
	if j.options.Max {
		sign = -1 // cancels the negation in writing
	}
	floats, isRounded := make([]float64, len(values)), false
	for i, v := range values {
		if v == nil {
			floats[i] = math.Inf(1)
			continue
		}
		f, _ := v.Float64()
		if math.IsInf(f, 0) {
			return nil, fmt.Errorf("%w: the result does not fit float64", wide.ErrOverflow)
		}
		written, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'g', -1, 64))
		floats[i], isRounded = sign*f, isRounded || written.Cmp(v) != 0
	}
	if isRounded {
		j.note("the table has fractions, which are rounded to about 16 digits")
	}
	return tableOf(floats, 2, 0), nil
}
