// Package eventgraph analyses timed event graphs: timetables, production lines, dataflow
// programs and clocked circuits. Its results are exact, for floats as well as integers.
//
// An event, such as a departure from a station, occurs once in each round k = 0, 1, 2, …
// An [Arc] makes one event wait for another. It has a time, and a number of tokens: the
// trains, parts or registers that are on it at the start. With x(v, k) for the time at which
// event v occurs in round k, an arc means
//
//	x(To, k) ≥ x(From, k − Tokens) + Time
//
// The ratio of a cycle of arcs is its total time divided by its total tokens. The greatest
// ratio is the shortest period at which the system can run.
//
//	g, err := eventgraph.New(eventgraph.MaxPlus, 2, []eventgraph.Arc[int32]{
//		{From: 0, To: 1, Time: 50, Tokens: 2},
//		{From: 1, To: 0, Time: 40, Tokens: 1},
//	})
//	period, cycle, err := g.CycleRatio(ctx) // 30, [0 1]
//
// [Graph.Analyze] adds a schedule and the slack of each arc, and [Graph.Simulate] follows
// the events from given start times. With [MinPlus] in place of [MaxPlus], the inequality is
// reversed and the least ratio counts: that is the minimum cost-to-time ratio problem.
package eventgraph
