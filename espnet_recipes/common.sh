# What the stages share. Source it after setting each option's default and `usage`.
# shellcheck shell=bash

log() { echo "$(date '+%Y-%m-%dT%H:%M:%S') (${0##*/}) $*" >&2; }

wrong_call() {
    echo "${0##*/}: $1; see $0 --help" >&2
    exit 2
}

# Sets the variable of each `--name value` that is listed in `options`, and leaves what follows
# in `arguments`.
parse_options() {
    local name
    arguments=()
    while [ $# -gt 0 ]; do
        case $1 in
        -h | --help)
            echo "${usage}"
            exit 0
            ;;
        --*)
            name=${1#--}
            name=${name//-/_}
            [[ " ${options} " == *" ${name} "* ]] || wrong_call "there is no option $1"
            [ $# -ge 2 ] || wrong_call "$1 needs a value"
            printf -v "${name}" %s "$2"
            shift 2
            ;;
        *)
            arguments+=("$1")
            shift
            ;;
        esac
    done
    nj=${nj:-$(getconf _NPROCESSORS_ONLN)}
    for name in stage stop_stage nj; do
        [[ ${!name} =~ ^[1-9][0-9]*$ ]] || wrong_call "--${name} is '${!name}', not a number from 1"
    done
}

is_due() { [ "${stage}" -le "$1" ] && [ "${stop_stage}" -ge "$1" ]; }

# Adds `--name value` to the array `passed` for each named option that has a value.
pass_on() {
    local name
    for name in "$@"; do
        [ -z "${!name}" ] || passed+=("--${name//_/-}" "${!name}")
    done
}

# As in ESPnet, `python` and `cmd` may hold several words.
fujisaki() { ${python} -m fujisaki_plugin "$@"; }

# run_jobs COUNT LOG COMMAND...: under `cmd`, or else on this machine. JOB counts from 1.
run_jobs() {
    local count=$1 log_file=$2 job failed=0 running=()
    shift 2
    mkdir -p "$(dirname "${log_file}")"
    if [ -n "${cmd}" ]; then
        ${cmd} "JOB=1:${count}" "${log_file}" "$@" || failed=1
    else
        for job in $(seq "${count}"); do
            OMP_NUM_THREADS=${OMP_NUM_THREADS:-1} "${@//JOB/${job}}" >"${log_file//JOB/${job}}" 2>&1 &
            running+=($!)
        done
        for job in "${running[@]}"; do wait "${job}" || failed=1; done
    fi
    if [ "${failed}" -ne 0 ]; then
        for job in $(seq "${count}"); do
            grep -v '^#' "${log_file//JOB/${job}}" | tail -n 3 >&2 || true
        done
        log "A job failed; see ${log_file//JOB/*}"
        return 1
    fi
}

# run_shards LOG ARGUMENT...: a corpus command of `fujisaki espnet`, as `nj` jobs under `cmd`.
run_shards() {
    local log_file=$1
    shift
    # shellcheck disable=SC2086
    run_jobs "${nj}" "${log_file}" ${python} -m fujisaki_plugin espnet "$@" \
        --shard "JOB/${nj}" --jobs 1
}

# deal_keys LIST COUNT PREFIX: consecutive parts PREFIX.1.scp to PREFIX.COUNT.scp.
deal_keys() {
    mkdir -p "$(dirname "$3")"
    prefix=$3 awk -v parts="$2" -v lines="$(grep -c '' "$1")" \
        '{ print $1 > (ENVIRON["prefix"] "." (int((NR - 1) * parts / lines) + 1) ".scp") }' <"$1"
}

at_most_lines() {
    local lines
    lines=$(grep -c '' "$2")
    echo $(($1 < lines ? $1 : lines))
}
