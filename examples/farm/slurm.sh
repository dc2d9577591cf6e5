#!/bin/sh
# Submits one job to Slurm as an array of shards, and a merge that waits for them.
#
#   slurm.sh 64 poster.png render fern --size 100000x100000
#
# The folder must be one that all nodes share. sbatch takes its options from the environment:
#
#   SBATCH_PARTITION=gpu SBATCH_GPUS=1 SBATCH_TIMELIMIT=60 CPUS=8 slurm.sh ...
#
# Submit it again after a failure or a time limit: finished shards are kept, and the others resume.
set -eu
[ $# -ge 4 ] || { echo "usage: $0 SHARDS OUT COMMAND ARGUMENTS..." >&2; exit 2; }
export COUNT="$1" OUT="$2" PARTS="$2.shards" FROND="${FROND:-frond}"
shift 2
mkdir -p -- "$PARTS"

array=$(sbatch --parsable --job-name=frond --array="1-$COUNT" --cpus-per-task="${CPUS:-1}" --requeue \
    --output="$PARTS/%a.log" /dev/stdin "$@" <<'TASK'
#!/bin/sh
part=$PARTS/$SLURM_ARRAY_TASK_ID.shard
# A shard has its name only once it is whole.
[ -e "$part" ] || exec "$FROND" "$@" --threads "$SLURM_CPUS_PER_TASK" \
    --shard "$SLURM_ARRAY_TASK_ID/$COUNT" --output="$part"
TASK
)

sbatch --job-name=frond-merge --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
    --cpus-per-task="${CPUS:-1}" --output="$OUT.log" <<'TASK'
#!/bin/sh
"$FROND" merge --output="$OUT" -- "$PARTS"/*.shard && rm -r -- "$PARTS"
TASK
