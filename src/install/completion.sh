# shellcheck shell=bash
# Bash completion for roundtree and roundtree-mpi. It reads their --help, so it cannot go stale.

_roundtree() {
    local program=$1 word=$2 previous=$3 choices=
    case $previous in
    --type) choices="f64 f32 f16 bf16" ;;
    --rounding) choices="nearest stochastic" ;;
    --extract) choices="auto trace probe" ;;
    --collective) choices="allreduce reduce iallreduce ireduce reduce_scatter reduce_scatter_block scan exscan" ;;
    *)
        if ((COMP_CWORD == 1)); then
            choices=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p')
        elif [[ $word == -* ]]; then
            choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]\+\).*/\1/p')
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _roundtree roundtree roundtree-mpi
