// Package bench holds the speed studies: run go test -bench . ./bench. Each
// reports a rate in Gpairs/s, 10⁹ add-and-min pairs a second, and where it makes
// sense its share of the machine's limit, measured in the same run.
package bench
