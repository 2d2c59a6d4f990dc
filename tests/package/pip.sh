#!/usr/bin/env bash
# Installs the Python package with pip, from Debian 13's packages alone, and uses it outside the
# checkout: whole from a git URL, and as the sums alone from a folder.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

install_for_build git python3-venv python3-scikit-build-core python3-numpy python3-mpi4py
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
use_local_mpi
cd "$scratch"
git clone --quiet "$project_root" clone
python3 -m venv --system-site-packages venv
PATH=$scratch/venv/bin:$PATH

# install SOURCE [PIP_FLAG...]
install() {
    pip install --quiet --no-index --no-build-isolation --no-deps --force-reinstall "$@"
    timeout 120 mpirun -n 3 python "$project_root/docs/examples/cg.py" | grep -c 'exact: squared' >/dev/null
}

install "git+file://$scratch/clone"
[[ $(python -c 'import roundtree; print(roundtree.score("pairwise:1024").lambda1)') == 10240 ]]
[[ $(roundtree --version) == "roundtree $(pip show roundtree | sed -n 's/^Version: //p') (commit "* ]]
timeout 120 mpirun -n 3 roundtree audit -- python "$project_root/docs/examples/cg.py" >/dev/null
roundtree report roundtree.audit | grep -c "exact sums" >/dev/null
install ./clone --config-settings cmake.define.ROUNDTREE_SUMS_ONLY=ON
echo "5 passed, 0 failed"
