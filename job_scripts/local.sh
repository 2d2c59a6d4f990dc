#!/usr/bin/env bash
# Runs a command with MPI set up for this one machine: oversubscribed, on shared memory, and
# allowed as root if that is who runs it.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

use_local_mpi
exec "$@"
