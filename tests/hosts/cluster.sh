#!/usr/bin/env bash
# cluster.sh [--local FOLDER] COMMAND...: runs a command on n1, one of three hosts n1, n2 and n3 that
# Open MPI can launch on. Needs root. Each host has its own name, network, /dev/shm and TMPDIR, and
# reaches only the other two. With --local, what host n2 sees as FOLDER is FOLDER.n2, and so on.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

self=$project_root/tests/hosts/cluster.sh
subnet=10.13.0

# on HOST COMMAND...
on() {
    nsenter --target "$(<"/run/$1.pid")" --net --uts --ipc --mount --root --wd env --chdir "$PWD" "${@:2}"
}

# boot HOST LOCAL_FOLDER: a host is the namespaces of this process, which prints its id when ready.
boot() {
    echo "$1" >/proc/sys/kernel/hostname
    mount -t tmpfs tmpfs /dev/shm
    mount -t tmpfs tmpfs /run/tmp
    if [[ $2 ]]; then
        mkdir -p "$2" "$2.$1"
        mount --bind "$2.$1" "$2"
    fi
    ip link set lo up
    echo $$
    exec sleep infinity
}

# add_host NUMBER LOCAL_FOLDER
add_host() {
    local host=n$1 pid
    read -r pid < <(exec unshare --net --uts --ipc --mount "$self" --boot "$host" "$2") ||
        die "$host did not start"
    echo "$pid" >"/run/$host.pid"
    echo "$subnet.$1 $host" >>/run/hosts
    ip link add "$host" up master switch type veth peer name eth0 netns "$pid"
    on "$host" ip address add "$subnet.$1/24" dev eth0
    on "$host" ip link set eth0 up
}

use_cluster_mpi() {
    allow_mpi_as_root
    export TMPDIR=/run/tmp OMPI_MCA_mpi_yield_when_idle=1
    export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader,tcp OMPI_MCA_btl_tcp_if_include=eth0
    export OMPI_MCA_oob_tcp_if_include=eth0 PRTE_MCA_oob_tcp_if_include=eth0
    export OMPI_MCA_plm_rsh_agent=/run/login PRTE_MCA_plm_ssh_agent=/run/login
    # Allowed to oversubscribe, as local.sh has it, Open MPI 5 crowds the ranks onto the first host.
    unset OMPI_MCA_rmaps_base_oversubscribe PRTE_MCA_rmaps_default_mapping_policy
    # The hosts share their cores.
    export OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
}

run_cluster() {
    local folder=
    if [[ $1 == --local ]]; then
        folder=$(realpath "$2")
        shift 2
    fi
    mount -t tmpfs tmpfs /run
    mkdir /run/tmp
    printf '#!/usr/bin/env bash\nexec %q --login "$@"\n' "$self" >/run/login
    chmod +x /run/login
    echo "127.0.0.1 localhost" >/run/hosts
    echo "hosts: files" >/run/nsswitch.conf
    mount --bind /run/hosts /etc/hosts
    mount --bind /run/nsswitch.conf /etc/nsswitch.conf
    ip link add switch up type bridge
    for number in 1 2 3; do
        add_host "$number" "$folder"
    done
    use_cluster_mpi
    on n1 "$@"
}

case $1 in
--boot) boot "${@:2}" ;;
# As with ssh, the caller's environment and folder stay behind.
--login) on "$2" env -i --chdir / PATH="$PATH" HOME="$HOME" TMPDIR=/run/tmp sh -c "${*:3}" ;;
--contained) run_cluster "${@:2}" ;;
*) exec "$project_root/tests/containment/contain.sh" --net -- "$self" --contained "$@" ;;
esac
