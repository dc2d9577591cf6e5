#!/bin/sh
# Runs one job as shards under GNU parallel, and merges them.
#
#   parallel.sh 8 poster.png render fern --size 20000x30000
#   parallel.sh 8 morph.mp4 animate fern dragon --size 1920x1080
#
# For several machines that share this folder, say which:
#
#   PARALLEL="--sshlogin one,two --workdir . --jobs 1" parallel.sh ...
#
# Run it again after a failure: finished shards are kept, and the others resume.
set -eu
[ $# -ge 4 ] || { echo "usage: $0 SHARDS OUT COMMAND ARGUMENTS..." >&2; exit 2; }
count=$1 out=$2 frond=${FROND:-frond}
shift 2

parts=$out.shards
mkdir -p -- "$parts"
# A shard has its name only once it is whole.
for number in $(seq "$count"); do
    [ -e "$parts/$number.shard" ] || echo "$number"
done | parallel --quote --no-run-if-empty --halt soon,fail=1 -I '@SHARD@' \
    "$frond" "$@" --shard "@SHARD@/$count" --output="$parts/@SHARD@.shard"

"$frond" merge --output="$out" -- "$parts"/*.shard
rm -r -- "$parts"
