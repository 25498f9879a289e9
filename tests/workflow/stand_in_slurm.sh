#!/usr/bin/env bash
# Acts as the Slurm command whose name it is called by. A job takes no time, and only writes its marker.
# The folder $STAND_IN scripts it. Each use takes the first line off a file; when none is left, all goes well.
#   sbatch-errors, squeue-errors   a message to fail with
#   sbatch-lost-answers            the same, after the job was taken
#   fates                          how the next job ends: a state, then `listed` or `forgotten`
set -euo pipefail
exec 9>"$STAND_IN/lock" && flock 9

next() { [[ -s $STAND_IN/$1 ]] && head -n 1 "$STAND_IN/$1" && sed -i 1d "$STAND_IN/$1"; }

case ${0##*/} in
sbatch)
    if message=$(next sbatch-errors); then echo "sbatch: error: $message" >&2; exit 1; fi
    echo "$*" >>"$STAND_IN/submitted"
    id=$(wc -l <"$STAND_IN/submitted")
    read -r state listing <<<"$(next fates || echo COMPLETED listed)"
    wrapped=${*: -1}
    [[ $wrapped =~ point=([[:alnum:]_.]+) ]]
    case $state in
    COMPLETED) mkdir -p results/demo/done && sh -c "touch results/demo/done/${BASH_REMATCH[1]}.json && ${wrapped##* && }" ;;
    FAILED) sh -c "false && ${wrapped##* && }" || true ;;
    esac
    [[ $listing == forgotten ]] || echo "$id|$state|rule_simulate_wildcards_${BASH_REMATCH[1]}" >>"$STAND_IN/queue"
    if message=$(next sbatch-lost-answers); then echo "sbatch: error: $message" >&2; exit 1; fi
    echo "$id"
    ;;
squeue)
    if message=$(next squeue-errors); then echo "slurm_load_jobs error: $message" >&2; exit 1; fi
    cut -d'|' -f"1-$([[ $* == *%k* ]] && echo 3 || echo 2)" "$STAND_IN/queue" 2>/dev/null || true
    ;;
sinfo) if [[ $* == *%X* ]]; then echo '2 4'; else echo 'main*'; fi ;;
sacct) exit 1 ;;
scontrol) echo 'MinJobAge = 300 sec' ;;
esac
