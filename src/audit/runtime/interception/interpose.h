/* Writing a wrapper: the function that the preloaded library hands an MPI call to.
 *
 * Other PMPI tools may stand on either side of us. One behind us gets the call from our wrapper of
 * MPI_Wait, and calls PMPI_Wait, which brings the same call round again:
 *
 *     program -> MPI_Wait (ours) -> MPI_Wait (tool's) -> PMPI_Wait (ours, nested) -> library
 *
 * The recorder's own MPI calls go straight to the library, and never come round. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_INTERPOSE_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_INTERPOSE_H

#include "audit/runtime/audit.h"

/* Whether the call comes from a tool behind us, to which a wrapper further out has passed one. */
static inline bool rt_is_nested(const rt_arrival *arrival) {
    return arrival->by_pmpi && arrival->mark.position < arrival->outer->in_tool.position;
}

/* Returns where the call goes on to. No mark is left while the library runs, since that is where an
 * error handler can throw an exception past us. */
static inline rt_function *rt_prepare_to_forward(const rt_arrival *arrival) {
    bool to_tool = !arrival->by_pmpi && arrival->entry->has_tool_behind;
    arrival->outer->in_tool = to_tool ? arrival->mark : (rt_call_mark){0};
    return to_tool ? arrival->entry->mpi.next : arrival->entry->pmpi.next;
}

#define RT_DECLARE_WRAPPER(name, arity)                                                            \
    extern rt_function *const rt_wrapper_of_##name;                                                \
    enum { RT_ARITY_OF_##name = (arity) };
RT_EACH_ENTRY_POINT(RT_DECLARE_WRAPPER)

#define RT_WITHOUT_PARENTHESES(...) __VA_ARGS__
#define RT_COUNT(...) RT_COUNT_(__VA_ARGS__, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)
#define RT_COUNT_(a, b, c, d, e, f, g, h, i, j, k, l, m, count, ...) count

/* Defines the wrapper of a function in preload/entry_points.h. Its body has `arrival`, and sets
 * `code`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the parameters and arguments come in parentheses */
#define RT_WRAP(attributes, name, parameters, ...)                                                 \
    _Static_assert(RT_COUNT parameters == RT_ARITY_OF_##name, "its stub passes other arguments");  \
    static attributes int wrap_##name(const rt_arrival *arrival,                                   \
                                      RT_WITHOUT_PARENTHESES parameters) {                         \
        int code;                                                                                  \
        __VA_ARGS__                                                                                \
        return code;                                                                               \
    }                                                                                              \
    rt_function *const rt_wrapper_of_##name = (rt_function *)(void (*)(void))wrap_##name;

/* In such a body: passes the call on, and sets `code`. */
#define RT_FORWARD(name, arguments)                                                                \
    do {                                                                                           \
        rt_call_mark in_tool_ =                                                                    \
            rt_is_nested(arrival) ? arrival->outer->in_tool : (rt_call_mark){0};                   \
        code = ((__typeof__(P##name) *)(void (*)(void))rt_prepare_to_forward(arrival))arguments;   \
        arrival->outer->in_tool = in_tool_;                                                        \
    } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
