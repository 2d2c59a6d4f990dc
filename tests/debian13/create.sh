#!/usr/bin/env bash
# create.sh ROOT: replaces that folder with a minimal Debian 13, from the mirror that apt uses here.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

root=$1
mirror() {
    # shellcheck disable=SC2016 # apt expands this
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p
}
[[ $(mirror) ]] || apt-get update -qq
[[ $(mirror) ]] || die "apt knows no Debian mirror"

# It gets its name last, so that half a root is never taken for a whole one.
rm -rf --one-file-system "$root" "$root.partial"
mkdir -p "$root.partial"
echo "Installing Debian 13 in $root" >&2
if ! "$project_root/tests/containment/contain.sh" -- \
    debootstrap --variant=minbase trixie "$root.partial" "$(mirror)" >"$root.log" 2>&1; then
    tail -n 20 "$root.log" >&2
    die "debootstrap failed; the whole log is $root.log"
fi
cp /etc/hosts "$root.partial/etc/hosts" # MPI looks up this machine's name
echo force-unsafe-io >"$root.partial/etc/dpkg/dpkg.cfg.d/disposable"
mv "$root.partial" "$root"
