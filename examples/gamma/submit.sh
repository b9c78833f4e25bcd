#!/bin/sh
# usage: submit.sh TASKS [SBATCH OPTION...] -- gamma -m M -checkpoint DIR [FLAG...]
#
# Submits the command to Slurm as an array of shards, and then once more as a job
# that gathers: it completes what is missing and writes the result to
# gamma-JOB.out. Prints the ids of the two. Submit again to go on after a failure.
set -eu

case ${1-} in
shard) shift && exec "$@" -threads "${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}" -shard auto ;;
gather) shift && exec "$@" -threads "${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}" ;;
esac

usage() {
	echo "usage: $0 TASKS [SBATCH OPTION...] -- gamma -m M -checkpoint DIR [FLAG...]" >&2
	exit 2
}

# check OPTION... -- COMMAND... catches a wrong call now, and not after the queue.
check() {
	while [ $# -gt 0 ] && [ "$1" != -- ]; do shift; done
	[ $# -gt 1 ] || usage
	shift
	for word; do
		case ${word#-} in
		shard | -shard | shard=* | -shard=* | status | -status | estimate | -estimate)
			echo "$0: leave out $word, or the job that gathers would print no result" >&2
			exit 2
			;;
		esac
	done
	"$@" -status >&2
}

# submit ROLE OPTION... -- COMMAND... has this script run the command in that role.
submit() {
	role=$1
	shift
	for word; do
		shift
		if [ "$word" = -- ]; then set -- "$@" "$0" "$role"; else set -- "$@" "$word"; fi
	done
	job=$(sbatch --parsable --job-name=gamma "$@") || exit
	echo "${job%%;*}"
}

case ${1-} in '' | 0* | *[!0-9]*) usage ;; esac
tasks=$1
shift
check "$@"
array=$(submit shard --array="0-$((tasks - 1))" --output=gamma-%A_%a.log "$@")
echo "array $array"
# With afterok, one failed task would leave this job pending for ever.
gather=$(submit gather --dependency="afterany:$array" --output=gamma-%j.out --error=gamma-%j.log "$@")
echo "gather $gather"
