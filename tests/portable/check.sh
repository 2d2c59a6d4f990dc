#!/usr/bin/env bash
# The core must give the same bits on aarch64 and on an x86-64 without AVX, both under QEMU. It must
# build without MPI, and refuse to build under -ffast-math.
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/../../job_scripts/common.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$project_root"

build "$scratch/plain" -DROUNDTREE_MPI=OFF -DROUNDTREE_WERROR=ON -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
flags=(-std=c11 -D_GNU_SOURCE -O2 -ffp-contract=off -Iinclude -Isrc)
cc "${flags[@]}" tests/portable/print_bits.c "$scratch/plain/src/librt_core.a" -fopenmp -lm -o "$scratch/native"
aarch64-linux-gnu-gcc "${flags[@]}" -Wall -Wextra -Werror -Wno-unknown-pragmas -idirafter /usr/include -static \
    -DRT_VERSION='""' -DRT_ISA=portable -DRT_VECTOR_BYTES=16 \
    tests/portable/print_bits.c src/{base,tree,arith,arith/simd,model}/*.c -lm -o "$scratch/arm"

"$scratch/native" >"$scratch/expected"
[[ -s $scratch/expected ]]
qemu-aarch64 "$scratch/arm" | diff - "$scratch/expected"
qemu-x86_64 -cpu qemu64 "$scratch/native" | diff - "$scratch/expected"
{ cc "${flags[@]}" -ffast-math -fsyntax-only src/arith/format.c 2>&1 || true; } | grep -c 'error:.*-ffast-math' >/dev/null
echo "3 passed, 0 failed"
