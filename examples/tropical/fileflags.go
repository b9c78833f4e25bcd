package main

import "flag"

// fileHelp is the part of the help text that is about reading and writing files.
const fileHelp = `Flags for files:
  -o FILE      write the resulting matrix to FILE, as .npy, .mtx, .csv, .tsv or
               .txt; without it, rows of numbers and inf go to standard output
  -labels      write the names of rows, columns and vertices
  -inf VALUE   what else means no arc in the input: a number such as 9999, a
               word such as NA, empty for an empty cell, or both: empty,NA
  -edges [COLUMNS]
               the input is an edge list, with one arc to a line; COLUMNS are
               those of the two ends and the weight, as in 2,3,4 or u,v,km
  -undirected  each arc runs both ways

A and B are tables or edge lists in text or CSV, NumPy .npy, SciPy .npz, Matrix
Market or DIMACS .gr files; - is standard input. Entry (i, j) is the weight of
the arc from i to j, or inf for no arc. A zero is an arc.

A vertex is given by its name. In a matrix file a number is an index, counted
from 0, and label:10 is the vertex named 10.
`

// defineFileFlags defines the flags that fileHelp describes.
func (c *call) defineFileFlags(flags *flag.FlagSet) {
	flags.Func("o", "", nonEmpty(&c.output))
	flags.BoolVar(&c.options.Labels, "labels", false, "")
	flags.Func("inf", "", nonEmpty(&c.options.Inf))
	flags.Func("edges", "", nonEmpty(&c.options.Edges))
	flags.BoolVar(&c.options.Undirected, "undirected", false, "")
}
