// Package hosttest has no code. Its tests check that the library as a whole does no harm
// to the program that hosts it: that it leaks nothing, survives cancellation, and refuses
// work instead of running out of memory. They count the goroutines and bytes of the whole
// process, so they have a test binary to themselves.
package hosttest
