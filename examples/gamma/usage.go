package main

const usage = `gamma computes domination-type numbers of graphs with n columns of m vertices.

  gamma -m 12                    the formula for every n
  gamma -m 2..12                 a table of them
  gamma -m 12 -n 1000000         one value
  gamma -m all                   the formula in m and n
  gamma -m 5 -n 12 -svg set.svg  a picture of a minimum set

What to compute (see docs/domination.md; names may be in any letter case):
  -m M, -m FROM..TO  vertices in a column: 1 or more, or 3 or more in a cycle
  -m all             what is proved for all large m and n
  -n N, -n FROM..TO  columns: from 1, or from 3 in a cycle, up to 1e15;
                     without -n, the result is a formula for every n
  -param NAME        2dom (default), dom, total, independent, roman, italian,
                     double-roman or rainbow
  -graph NAME        cylinder P_m□C_n (default), grid P_m□P_n,
                     tube C_m□P_n or torus C_m□C_n

What to write:
  -format NAME       text (default), json, csv or latex
  -bounds            a lower and an upper bound, if no exact value is proved;
                     -set and -svg then show a set that attains the upper one
  -set               with -n: also a minimum set
  -svg FILE          with one m and one n: draw a minimum set
  -matrix FILE       with one m: write the transfer matrix, and compute nothing;
                     the extension sets the format: .npy, .mtx, .csv, .txt

How to compute:
  -method NAME       auto (default), sweep, prune or dense; prune is quickest,
                     but does not find n0, the power at which the period starts
  -backend NAME      cpu (default), or cuda in a build with -tags cuda
  -threads N         CPU threads (default: all)
  -estimate          predict time and memory from a short trial
  -certificate FILE  use this proof instead of the built-in one
                     (see docs/cylinders.md)

Long runs, on a cylinder or a torus (see docs/cluster.md):
  -checkpoint DIR    record finished work; run the same command again to resume
  -shard I/N         with -checkpoint: do part I of N, counted from 0, and print
                     no result; a run without -shard finishes and prints it
  -shard auto        take I and N from a Slurm job array, srun or mpirun
  -status DIR        say how much of a checkpoint is done, and compute nothing

  -version           print the version

Results go to standard output, progress and errors to standard error.
The exit code is 0 for success, 1 for a failure and 2 for a usage error.
`
