#!/usr/bin/env bash
# Reruns every study of the paper's experiment table, and prints our figures beside its own as the
# Markdown table of docs/validation.md. Most studies take more trials than the paper's, so that our
# side of a comparison is not the noisy one. BUILD_DIR changes where it builds.
# shellcheck disable=SC2016 # the $names in single quotes are jq's
set -euo pipefail
# shellcheck source=job_scripts/common.sh
source "$(dirname "$0")/common.sh"

build_dir=${BUILD_DIR:-$project_root/build/release}
install_for_build jq
command -v jq >/dev/null || die "not on PATH: jq"
build "$build_dir"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Appends a command's results to the study in hand.
run() {
    "$build_dir/bin/roundtree" "$@" --json - | jq -c '.results[]' >>"$scratch/results"
}

start_study() {
    : >"$scratch/results"
}

# row LABEL PAPER FILTER: FILTER makes our figure from the array of the study's results.
row() {
    local ours
    ours=$(jq -rs '
        def digits(n): pow(10; n - 1 - (fabs | log10 | floor)) as $scale | (. * $scale | round) / $scale;
        def show: if . == 0 then "0" else digits(3) | tostring end;
        def percent: (. * 1000 | round) / 10 | tostring + "%";
        def list: map(show) | join(", ");
        def span: "\(min | show) to \(max | show)";
        def percent_span: "\(min | percent) to \(max | percent)";
        def within: map(. - 1 | fabs) | max | "within " + percent;
        def with_interval(key): "\(.[key] | show) [\(.[key + "_interval"] | list)]";
        def named(name): .[] | select(.name == name);
        def over_constant: .measured_rms / .predicted_rms_constant_nu;
        '"$3" "$scratch/results")
    printf '| %s | %s | %s |\n' "$1" "$2" "$ours"
}

centred_scaling() {
    local law type
    local -A paper=([f64 normal:0,1]="0.581, about 0.75, 1.000" [f64 uniform:-1,1]="0.592, about 0.75, 0.980")
    for type in f64 f32 f16 bf16; do
        for law in normal:0,1 uniform:-1,1; do
            start_study
            run sweep pairwise blocked sequential --type "$type" --dist "$law"
            row "slopes of pairwise, blocked, sequential: $type, $law" "${paper[$type $law]:-the same pattern}" 'map(.slope) | list'
        done
    done
    row "the model's slopes on that grid" "0.579; 3/4 and 1 in the limit" 'map(.model_slope) | list'
}

blocked_families() {
    start_study
    run sweep blocked:32 --leaves 256:4096
    run sweep blocked:32 --leaves 4096:65536
    row "slope of blocks of 32: 256 to 4096 leaves, then to 65536" "3/4 near 1024, then towards 1" 'map(.slope) | list'
    start_study
    run sweep blocked:k^0.25 blocked:k^0.5 blocked:k^0.75
    row "slope of blocks of k^β: β = 1/4, 1/2, 3/4" "7/8, 3/4, 7/8 in the limit" 'map(.slope) | list'
    start_study
    run sweep geometric:4 --leaves 256,625,1296,2401,4096,6561,10000,14641,20736 --trials 20000
    row "four stages: slope; the model's" "0.602 [0.591, 0.614]; 0.619" '.[0] | "\(with_interval("slope")); \(.model_slope | show)"'
    row "four stages: ν_eff at 256 and 20736 leaves" "0.217, 0.190" '.[0].sizes | [first, last | .nu_effective] | list'
}

low_precision() {
    start_study
    run sweep sequential pairwise --dist uniform:0,1 --type f16 --trials 400
    run sweep sequential pairwise --dist uniform:0,1 --type bf16 --trials 400
    row "stagnation of sequential:8192, uniform:0,1: f16, bf16" "66.6%, 95.8%" '[named("sequential").sizes[-1].stagnation_share | percent] | join(", ")'
    row "its bias fraction" "above 0.9998" '[named("sequential").sizes[-1].bias_fraction | digits(6)] | join(", ")'
    row "its slopes" "1.97, 2.21" '[named("sequential").slope] | list'
    row "slopes of pairwise on the same" "about 1" '[named("pairwise").slope] | list'
}

correlation() {
    local rho
    start_study
    for rho in -0.5 0 0.5 0.9; do
        run measure sequential:64 pairwise:64 --dist "ar1:$rho"
    done
    row "AR(1), ρ = 0.9, sequential:64: cost over the i.i.d. cost" 14.2 '.[6] | .expected_cost / .lambda1 | show'
    row "AR(1), 8 cases: RMS against ν = 0.19" "within 9.1%" 'map(over_constant) | within'
    row "the same against the calibrated ν" "" 'map(.measured_over_predicted) | within'
}

unequal_variances() {
    local profile
    local -A paper=(["i^-2"]="1.02, 3.45, 109" ["exp(-i/8)"]="1.01, 1.80, 55.9")
    for profile in "i^-2" "exp(-i/8)"; do
        awk "BEGIN { for (i = 1; i <= 256; i++) printf \"%.17g\\n\", $profile }" >"$scratch/variances"
        start_study
        run design --leaves 256 --variances "$scratch/variances" --newick "$scratch/huffman"
        row "Huffman, pairwise, sequential over the entropy bound: $profile" "${paper[$profile]}" \
            '[named("huffman", "pairwise", "sequential") | .cost_over_entropy_bound] | list'
        start_study
        run measure "$scratch/huffman" pairwise:256 sequential:256 --variances "$scratch/variances"
        row "their ν_eff" "0.160 to 0.232" 'map(.nu_effective) | span'
    done
}

schedules() {
    start_study
    run measure stages:256x16x4 stages:32x32x16 stages:128x16x8 --dist normal:1,1
    row "32x32x16 over 256x16x4: sqrt of the Λ2 ratio" 1.192 '.[1].lambda2 / .[0].lambda2 | sqrt | digits(4)'
    row "the same, measured on normal:1,1" "1.066 [0.973, 1.168]" '.[1] | with_interval("error_ratio")'
    row "the same, by the calibrated ν" "" '.[1].predicted_rms / .[0].predicted_rms | show'
    row "128x16x8 over 256x16x4: by Λ2; measured" "" '"\(.[2].lambda2 / .[0].lambda2 | sqrt | show); \(.[2] | with_interval("error_ratio"))"'
    start_study
    run design --leaves 16384 --stages 3 --dist normal:1,1
    row "the best three stages, and their error over 256x16x4" "256x16x4" '"\(.[0].spec), \(1 / named("doubling-gap").error_ratio | show)"'
}

stochastic_rounding() {
    local tree
    start_study
    for tree in sequential:256 pairwise:256; do
        run measure "$tree" --rounding stochastic
        run measure "$tree" --rounding stochastic --dist uniform:0,1 --type bf16
    done
    run gemm --shape 8x32x8 --rounding stochastic --products rounded --trials 600
    run gemm --shape 8x128x8 --rounding stochastic --trials 600
    row "stochastic rounding, 6 cases: measured over the recurrence" "4 of 6 intervals hold 1" \
        '"\(map(.measured_over_recurrence) | span); \(map(select(.measured_over_recurrence_interval | .[0] <= 1 and 1 <= .[1])) | length) of 6 hold 1"'
}

gemm() {
    local k products
    start_study
    for products in fma rounded; do
        for k in 32 64 128 256; do
            run gemm --shape "32x${k}x32" --products "$products" --trials 200
        done
    done
    row "GEMM 32 x k x 32, 8 cases: MSE against the calibrated model" "within 3%" 'map(pow(.measured_over_predicted; 2)) | within'
    row "ν_a" "0.176 to 0.186" 'map(.nu_accumulation) | span'
    row "ν_p" "0.176 to 0.184" '.[4:] | map(.nu_product) | span'
    row "η_F, in units of 1e-17" "4.70 to 5.75" 'map(.eta_f[] * 1e17) | span'
    row "crossover" 1.97 '.[4:] | map(.crossover) | add / length | show'
}

noncentred_scaling() {
    local law
    for law in normal:1,1 uniform:0,1 chisq:1; do
        start_study
        run sweep pairwise blocked sequential --leaves 64:2048 --dist "$law"
        row "slopes of pairwise, blocked, sequential: $law; the model's" "near those of Λ2" '"\(map(.slope) | list); \(map(.model_slope) | list)"'
    done
}

calibration() {
    start_study
    run sweep pairwise blocked sequential --leaves 64,256,1024 --trials 20000
    run sweep pairwise blocked sequential --leaves 64,256,1024 --trials 20000 --dist uniform:-1,1
    row "pooled ν_eff; its range" "0.1895; 0.15 to 0.25" 'map(.sizes[].nu_effective) | "\(add / length | show); \(span)"'
}

diagnostics() {
    local k
    start_study
    run measure sequential:512 pairwise:512
    run measure sequential:512 pairwise:512 --dist uniform:-1,1
    row "cross terms, centred, 512 leaves" "-4% to +13%" 'map(.cross_term_share) | percent_span'
    start_study
    for k in 256 1024 2048; do
        run measure "sequential:$k" "pairwise:$k" "blocked:$k:$(awk "BEGIN { print int(sqrt($k) + 0.5) }")" --dist normal:1,1
    done
    row "cross terms, normal:1,1" "-10.2% to +5.2%" 'map(.cross_term_share) | percent_span'
    start_study
    run measure sequential:1024 --diagnostics
    row "ξ² over h²/12, in four bins of the significand" "about 1, falling mildly" '.[0].significands | map(.normalised) | list'
}

numpy_tree() {
    start_study
    run sweep numpy --leaves 128:1M --dist uniform:-1,1 --trials 4000
    row "NumPy's tree, 2^7 to 2^20, against ν = 0.19" "within 7%" '.[0].sizes | map(over_constant) | within'
    row "the same against the calibrated ν" "" '.[0].sizes | map(.measured_over_predicted) | within'
}

printf '| study | paper | roundtree |\n| --- | --- | --- |\n'
centred_scaling
blocked_families
low_precision
correlation
unequal_variances
schedules
stochastic_rounding
gemm
noncentred_scaling
calibration
diagnostics
numpy_tree
echo "Took $SECONDS s." >&2
