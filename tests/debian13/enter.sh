#!/usr/bin/env bash
# enter.sh ROOT COMMAND...: runs a command in a root from create.sh, with a new user's environment.
# It starts in this checkout, which is read-only there and has a build folder of the root's own.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

[[ $1 == --contained ]] || exec "$project_root/tests/containment/contain.sh" -- "$0" --contained "$@"
root=$(realpath "$2")
shift 2

mkdir -p "$root/roundtree" "$root/build" "$project_root/build"
mount --bind "$root" "$root" # only a mount point can hold further namespaces
mount -t proc proc "$root/proc"
mount --rbind /sys "$root/sys"
mount --rbind /dev "$root/dev"
mount -t tmpfs tmpfs "$root/dev/shm"
mount --bind -o ro "$project_root" "$root/roundtree"
mount --bind "$root/build" "$root/roundtree/build"
exec chroot "$root" env -i --chdir /roundtree HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
    ${http_proxy:+"http_proxy=$http_proxy"} ${https_proxy:+"https_proxy=$https_proxy"} "$@"
