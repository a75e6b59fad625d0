#!/usr/bin/env bash
# Runs one seed in each task of a Slurm array, splices the answers into best.sol, and checks it.
# usage: slurm.sh GRAPH SECONDS TASKS THREADS        in a folder that all nodes share, with domset on the path
set -euo pipefail
export GRAPH=${1:?give a graph} LIMIT=${2:?give the seconds} THREADS=${4:?give the tasks and their threads}
minutes=$((LIMIT / 60 + 5))
if compgen -G 'seed-*.sol' >/dev/null || [ -e best.sol ]; then
    echo "slurm.sh: this folder holds the answers of an earlier run" >&2
    exit 2
fi

seeds=$(sbatch --parsable --array="1-$3" --cpus-per-task="$THREADS" --time=$minutes --wrap \
    'domset "$GRAPH" -t $LIMIT -j $THREADS --seed $SLURM_ARRAY_TASK_ID -o seed-$SLURM_ARRAY_TASK_ID.sol')
sbatch --wait --dependency="afterany:${seeds%%;*}" --time=$minutes --wrap \
    'domset "$GRAPH" -t $((LIMIT / 60 + 1)) -o best.sol $(printf -- "--start %s " seed-*.sol)'
head -v -n 1 seed-*.sol
domset verify "$GRAPH" best.sol
