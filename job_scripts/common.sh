# shellcheck shell=bash
# Functions that the other scripts share.

project_root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 3
}

has_apt() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

# Installs the Debian packages that are missing. Where it cannot, it says so and returns 1.
install_packages() {
    local package missing=() as_root=()
    has_apt || return 1
    for package in "$@"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    if ((EUID != 0)); then
        as_root=(sudo)
        if ! command -v sudo >/dev/null || ! { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }; then
            echo "Cannot become root to run: apt-get install ${missing[*]}" >&2
            return 1
        fi
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2 &&
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs what the build needs, and the packages named. Without apt or root it goes on with what is
# loaded, and CMake then lists whatever is missing.
install_for_build() {
    local packages=(gcc libc6-dev make cmake libjansson-dev librandom123-dev libhwloc-dev libdw-dev zlib1g-dev "$@")
    command -v mpicc >/dev/null && command -v mpirun >/dev/null || packages+=(openmpi-bin libopenmpi-dev)
    install_packages "${packages[@]}" || echo "Using the compiler, MPI and libraries that are loaded." >&2
    local tool absent=()
    for tool in cmake cc; do
        command -v "$tool" >/dev/null || absent+=("$tool")
    done
    ((${#absent[@]} == 0)) || die "not on PATH: ${absent[*]}; install them or load their modules"
}

# build FOLDER [CMAKE_FLAG...]: configures and builds, and shows the log only if that fails.
build() {
    local folder=$1
    shift
    mkdir -p "$folder"
    echo "Building in $folder" >&2
    if ! { cmake -S "$project_root" -B "$folder" "$@" &&
        cmake --build "$folder" --parallel "$(getconf _NPROCESSORS_ONLN)"; } >"$folder/build.log" 2>&1; then
        tail -n 40 "$folder/build.log" >&2
        die "the build failed; the whole log is $folder/build.log"
    fi
}

allow_mpi_as_root() {
    if ((EUID == 0)); then
        export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    fi
}

# Lets mpirun start more ranks than there are cores, with all traffic on shared memory or loopback.
use_local_mpi() {
    allow_mpi_as_root
    export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
    export PMIX_MCA_ptl_tcp_if_include=lo UCX_TLS=self,sm HYDRA_IFACE=lo
    # Containers often forbid one process to read another's memory.
    export OMPI_MCA_btl_vader_single_copy_mechanism=${OMPI_MCA_btl_vader_single_copy_mechanism:-none}
    # With one host Open MPI starts no agent, but it refuses to run if it finds none.
    command -v ssh >/dev/null || export OMPI_MCA_plm_rsh_agent=false
}
