#!/usr/bin/env bash
# Fuzzes every parser from a few seeds: run.sh FUZZER [RUNS_OF_EACH]. A finding is saved beside FUZZER.
set -euo pipefail

fuzzer=$(realpath "$1")
runs=${2:-30000}
samples=$(cd "$(dirname "$0")/../formats/v1" && pwd)
corpus=$(mktemp -d)
trap 'rm -rf "$corpus"' EXIT
cd "$corpus"
targets=(table npy newick spec trace result spool printed log list matrix gzip rules)
mkdir "${targets[@]}"

printf 'title\n,a,b\n0,1.5,"2D+3"\r\n1,0x1p3,nan # note\n' >table/csv
printf 'sep=;\n1,5;-2,250\n1.0-100\t4\n' >table/european
printf '\xff\xfe1\0,\0002\0\n\0' >table/utf16
printf "\x93NUMPY\1\0\x36\0{'descr':'>f2','fortran_order':True,'shape':(2,2)}   \n01234567" >npy/array
printf "((0:1.5,'2')x[c],\n1);" >newick/numbers
printf '(a,(b,c));' >newick/names
for spec in pairwise:9 blocked:20:3 stages:2x3:5 numpy:300 recursive-doubling:7 binomial:9999999999 normal:1,2; do
    printf %s "$spec" >"spec/$spec"
done
printf 'roundtree-trace 1\nname x\nrun 1\norder 0\nrank 0\nranks 3\nterms 3\ncomponents 1\nverified 1\nleaf 1\nadd 9 1 2\nadd 10 3 9\nout 0 4 10\nend\n' >trace/chain
cp "$samples"/*.json "$samples"/*.audit result/
printf 'Step E time\n1 -2.5D+3 0.1 s\n2 NaN 1e-400\n%.0s' 1 2 >printed/log
printf 'ring:64:1' >printed/replacement
printf 'Run 1\n#! FIELDS t e (eV)\n- 1/s\n0 1.5\nWARNING: x\nt e\n1 2 ok\n' >log/thermo
printf '@ s0 legend "e"\n0 1\n2\n&\n' >log/grace
printf 'Vec Object: 2\nProcess [0]\n1.5\nProcess [1]\n2\n' >log/petsc
printf '[[1.5, NaN],\n [2 3]]\n' >list/rows
printf '%%%%MatrixMarket matrix %s\n' $'coordinate real symmetric\n2 2 2\n1 1 1.5\n2 1 3' >matrix/sparse
printf '%%%%MatrixMarket matrix %s\n' $'array integer skew-symmetric\n3 3\n1\n2\n3' >matrix/dense
printf "\x93NUMPY\1\0\x36\0{'descr':'<i8','fortran_order':True,'shape':(1,2,1)} \n0123456700000000" >npy/integers
{ gzip -n <table/csv && gzip -n <list/rows; } >gzip/joined
printf 'rule-file-version-2\n1 # one\n2 1 4 2\n0 3 0 0 9\n1024 4 0 0\n' >rules/tuned
printf '1 allreduce 1 2 1 1 2\n0 han @simple [8]\n64 tuned\n' >rules/han
head -c 1200 /dev/zero >spool/sound

for target in "${targets[@]}"; do
    share=1
    [[ $target != result && $target != spool ]] || share=5 # these are slower
    TARGET=$target "$fuzzer" -seed=1 -runs=$((runs / share)) -timeout=10 -malloc_limit_mb=256 \
        -artifact_prefix="$fuzzer-$target-" "$target" >output 2>&1 || {
        tail -n 40 output
        exit 1
    }
    echo "$target: $(grep DONE output)"
done
