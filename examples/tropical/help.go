package main

const help = `Tropical does exact (min,+) algebra on matrix and graph files.

Usage:
  tropical path -from I -to J A   a shortest path
  tropical distances -from LIST [-to LIST] A
                                  a row of distances for each source; a LIST is
                                  like 3,17,20..29 or Paris,Lyon
  tropical distances -pairs FILE A
                                  the distance for each pair of vertices in FILE
  tropical closure A              the shortest distances between all pairs
  tropical load A DEMAND          the flow on each arc of A, if the trips in the
                                  table DEMAND all take shortest paths
  tropical assign A               the cheapest pairing of rows with columns
  tropical eigen A                the least cycle mean, a cycle that has it, and
                                  an eigenvector
  tropical eigen -tokens COLUMN [-table slack|schedule] A
                                  the least ratio of weight to tokens of any
                                  cycle; with -max, the period of a timetable
  tropical mul A B                the product A ⊗ B
  tropical pow -k K A             the K-th power: lightest walks of exactly K arcs
  tropical period [-k K] A        where the powers become periodic: n0, a and b
                                  with A^(n+a) = b ⊗ A^n for n ≥ n0, and the
                                  least diagonal entry of each power; K is the
                                  highest power to try (default 1000)
  tropical convert A              the matrix itself, to change its format

Flags, before or after the files:
  -max         compute in (max,+), where -inf is no arc: longest paths
  -bottleneck  for path, closure and mul: the weight of a path is that of its
               heaviest arc; with -max, of its lightest, which gives widest paths
  -second COLUMN
               for path and distances: sum this column along the shortest paths,
               such as the kilometres of the quickest route
  -no-through LIST
               for path, distances, closure and load: vertices at which a path
               may start or end, but through which it may not pass
  -type TYPE   int16, int32, int64, float32 or float64; the default, auto,
               is the narrowest type that is exact
  -version     print the version

Flags for files:
  -o FILE      write the resulting table to FILE, as .npy, .mtx, .csv, .tsv or
               .txt; without it, rows of numbers and inf go to standard output
  -labels      write the names of rows, columns and vertices
  -dtype TYPE  the type of the .npy file to write: int8 to int64, uint8 to
               uint64, float32, float64, or same for that of the input
  -inf VALUE   another value that means no arc in the input: a number such as
               9999, a word such as NA, or empty for an empty cell; write
               empty,NA to accept both
  -edges [COLUMNS]
               the input is an edge list, with one arc per line; COLUMNS
               name the two ends and the weight, as in 2,3,4 or u,v,km
  -undirected  each arc runs both ways

Flags that state the layout of a text file, which is otherwise detected:
  -skip N      ignore the first N lines
  -header yes|no
               whether the first line, after any skipped, names the columns
  -row-labels N
               the first N columns hold labels; 0 for none
  -label-column N
               which of the label columns names the rows (default 1)
  -separator CHAR
               the character between cells, or tab, or space

A and B are tables or edge lists in text or CSV, NumPy .npy, SciPy .npz, Matrix
Market, DIMACS, TNTP or PHYLIP files; - is standard input. Entry (i, j) is the
weight of the arc from i to j, or inf for no arc. A zero is an arc.

A vertex is given by its name, bare or in quotes as it is printed. In a matrix
file a number is an index, counted from 0, and label:10 is the vertex named 10.

Examples:
  printf '0 4 9\ninf 0 2\n1 inf 0\n' | tropical path -from 0 -to 2 -
  tropical closure roads.csv -o distances.npy
  tropical distances -edges -undirected -from Port,Mill -labels streets.txt
  tropical load city_net.tntp city_trips.tntp -o flows.csv

The exit code is 0 for success, 1 for a failure and 2 for a usage error.
`
