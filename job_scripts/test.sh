#!/usr/bin/env bash
# Installs what is missing, builds roundtree, and runs its tests. Arguments go to ctest.
# BUILD_DIR changes where it builds.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

build_dir=${BUILD_DIR:-$project_root/build/dev}
install_for_build libcmocka-dev libmpfr-dev
build "$build_dir" -DROUNDTREE_TESTS=ON
cd "$build_dir"
exec ctest --output-on-failure --no-tests=error --parallel 2 "$@"
