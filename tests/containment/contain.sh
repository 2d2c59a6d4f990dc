#!/usr/bin/env bash
# contain.sh [UNSHARE_FLAG...] -- COMMAND...: runs a command so that nothing of it outlives it.
# Needs root. No trap survives SIGKILL, so the kernel cleans up: the command has mounts and process
# ids of its own, and they all go when it ends, when this script is signalled, or when its caller dies.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

((EUID == 0)) || die "namespaces need root"
flags=(--mount --pid --mount-proc --kill-child)
while [[ $1 != -- ]]; do
    flags+=("$1")
    shift
done
# Process 1 ignores most signals, so timeout follows each with SIGKILL. It is a shell, to reap orphans.
exec setpriv --pdeathsig KILL timeout --foreground --kill-after=0.1 1h \
    setpriv --pdeathsig KILL unshare "${flags[@]}" bash -c '"$@"; exit' contain.sh "${@:2}"
