#!/bin/sh
#SBATCH --job-name=rondo-sweep
#SBATCH --array=1-@PARTS@
#SBATCH --requeue
#
# Does this sweep as a Slurm job array, a task to a part. The nodes must share this folder.
# usage: sbatch [OPTION...] FOLDER/slurm.sh
#
# Submit it again if a task fails: the parts that are done take no time.

holds_plan() {
    grep -qs '"id": "@ID@"' "$1/plan.json"
}

# Slurm runs a copy of this file, so it may have to be asked where the file was.
folder=$(dirname -- "$0")
holds_plan "$folder" || folder=.
holds_plan "$folder" || folder=$(dirname -- "$(
    squeue --noheader --format=%o --jobs="${SLURM_ARRAY_JOB_ID:?}_${SLURM_ARRAY_TASK_ID:?}"
)")
if ! holds_plan "$folder"; then
    echo "slurm.sh: $(uname -n) cannot see the plan in $folder; put it on a shared file system" >&2
    exit 1
fi
exec sh "$folder/run" "${SLURM_ARRAY_TASK_ID:?}" -j "${SLURM_CPUS_PER_TASK:-1}"
