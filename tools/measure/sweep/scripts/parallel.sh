#!/bin/sh
# Does the missing parts of this sweep with GNU parallel, on computers that share no files.
# usage: FOLDER/parallel.sh --sshlogin HOST,HOST... [OPTION OF PARALLEL...]
#
# Each computer needs `rondo` and rsync on its PATH. The plan is copied to the --workdir below, in
# its home folder, and stays there so that a stopped part can go on. Each part's rows come back.
# A file that you name in an option is looked for in this folder, unless its path is absolute.
set -e
CDPATH='' cd -- "$(dirname -- "$0")"
parts=$(rondo sweep --missing .)
[ -n "$parts" ] || exit 0

# Only a part that is done on this computer, the host ":", sees this variable, and needs no copy.
export RONDO_PLAN="$PWD"
# shellcheck disable=SC2016 # for the shell that does the part
part='exec sh "${RONDO_PLAN:-.}/run" "$0" -j 1'

# Failed parts are tried again, on another computer if there is one. --missing has the last word.
echo "$parts" | parallel --workdir '.cache/rondo/plans/@ID@' \
    --basefile run --basefile plan.json --basefile images \
    --return 'parts/{}.rows' --retries 3 --quote "$@" sh -c "$part" {} || :
parts=$(rondo sweep --missing .)
if [ -n "$parts" ]; then
    echo "parallel.sh: these parts are still missing: $(echo "$parts" | paste -sd ' ' -)" >&2
    exit 1
fi
