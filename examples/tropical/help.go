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
  tropical eigen A                the least cycle mean, its cycle and an eigenvector
  tropical eigen -tokens COLUMN [-table slack|schedule] A
                                  the least ratio of weight to tokens of any cycle;
                                  with -max, the period of a timetable
  tropical mul A B                the product A ⊗ B
  tropical pow -k K A             the K-th power: lightest walks of exactly K arcs
  tropical period [-k K] A        n0, a and b with A^(n+a) = b ⊗ A^n for n ≥ n0, and
                                  the least diagonal entry of each power; K bounds
                                  the powers tried (default 1000)
  tropical convert A              the matrix itself, to change its format

Flags, before or after the files:
  -max         compute in (max,+), where -inf is no arc: longest paths
  -bottleneck  for path, closure and mul: a path weighs as much as its heaviest
               arc; with -max, as much as its lightest, which gives widest paths
  -second COLUMN
               for path and distances: sum this column along the shortest paths,
               such as the kilometres of the quickest route
  -no-through LIST
               for path, distances, closure and load: vertices at which a path
               may start or end, but through which it may not pass
  -type TYPE   int16, int32, int64, float32 or float64; by default auto, the
               narrowest that is exact
  -version     print the version

` + fileHelp + `
Examples:
  printf '0 4 9\ninf 0 2\n1 inf 0\n' | tropical path -from 0 -to 2 -
  tropical closure roads.csv -o distances.npy
  tropical distances -edges -undirected -from Port,Mill -labels streets.txt
  tropical load city_net.tntp city_trips.tntp -o flows.csv

The exit code is 0 for success, 1 for a failure and 2 for a usage error.
`
