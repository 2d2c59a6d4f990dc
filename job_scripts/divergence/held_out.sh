# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # validate_divergence.sh shares these variables
# The held-out set. Once a case here has shaped the method of `diff`, it belongs in development.sh.

healthy=()
planted=()
declare -A step=()
