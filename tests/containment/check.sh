#!/usr/bin/env bash
# check.sh LAUNCHER...: however `LAUNCHER... COMMAND...` ends, it leaves no mount, namespace or process.
# A namespace lives only through a mount or a process, so those two are looked for.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

launcher=("$@")
mounts=$(</proc/self/mountinfo)
passed=0
set -m # or commands in the background would ignore SIGINT

# An untidy job: a mount and a daemon. It names its namespace, and then runs its argument.
# shellcheck disable=SC2016 # the inner shell expands these
untidy=(bash -ec 'mount -t tmpfs untidy /mnt; setsid --fork sleep 60; stat -L -c %i /proc/self/ns/pid; $1' -)

is_empty() {
    ps -e -o pidns=,state= | awk -v namespace="$1" '$1 == namespace && $2 != "Z" { found = 1 } END { exit found }'
}

# expect STATUS LAST_COMMAND [SIGNAL [CALLER...]]: the signal goes to the outermost process alone.
expect() {
    local expected=$1 last=$2 signal=${3:-} namespace pid status=0 tries=100
    exec 3< <(exec "${@:4}" "${launcher[@]}" "${untidy[@]}" "$last")
    pid=$!
    read -r -t 60 -u 3 namespace || die "the job did not start under ${launcher[*]}"
    if [[ $signal ]]; then
        ! is_empty "$namespace" || die "cannot see the job's processes"
        kill -s "$signal" "$pid"
    fi
    wait "$pid" 2>/dev/null || status=$?
    until is_empty "$namespace"; do
        ((--tries)) || die "processes are left after: $*"
        sleep 0.1
    done
    [[ $(</proc/self/mountinfo) == "$mounts" ]] || die "the mounts changed after: $*"
    ((status == expected)) || die "status $status after: $*"
    ((++passed))
}

expect 0 true
expect 7 "exit 7"
expect 129 "sleep 60" HUP
for signal in INT TERM KILL; do
    expect 137 "sleep 60" "$signal"
done
expect 137 "sleep 60" KILL bash -c '"$@"; exit' -
echo "$passed passed, 0 failed"
