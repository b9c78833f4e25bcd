// Package cycles benchmarks Eigen against LEMON, the cycle ratio against Boost, simulation
// against plain loops, and the growth of Prepare's time. docs/timetables.md has the results.
//
//	go test ./bench/cycles -bench . -benchtime 7x -roads FILE -ratios FILE
//
// The comparisons need g++ and the headers of LEMON and Boost (on Debian, liblemon-dev and
// libboost-graph-dev), and are skipped without them.
package cycles
