/* How to write a wrapper: the function to which the preloaded library hands an MPI call.
 *
 *     RT_WRAP(, MPI_Barrier, (MPI_Comm comm), {
 *         before(comm);
 *         RT_FORWARD(MPI_Barrier, (comm));
 *         if (code == MPI_SUCCESS && !rt_is_nested(arrival))
 *             after(comm);
 *     })
 *
 * The function also needs a line in preload/entry_points.h, which gives it its stubs.
 *
 * Every MPI function has two names, and a profiling tool works by defining MPI_Wait and calling
 * PMPI_Wait. We define both names, so that we see the call whichever side of us such a tool is on.
 * A tool that was loaded before us is "ahead", and one that was loaded after us is "behind":
 *
 *     ahead:   program -> MPI_Wait (tool) -> PMPI_Wait (ours) -> library
 *     behind:  program -> MPI_Wait (ours) -> MPI_Wait (tool) -> PMPI_Wait (ours) -> library
 *
 * In the second case one call reaches our wrapper twice. Its second arrival is "nested", and must
 * not be recorded again. The recorder's own MPI calls go straight to the library. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_INTERPOSE_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_INTERPOSE_H

#include "audit/runtime/audit.h"

/* Whether the call comes from a tool behind us, to which a wrapper further out has passed one. */
static inline bool rt_is_nested(const rt_arrival *arrival) {
    return arrival->by_pmpi && arrival->mark.position < arrival->outer->in_tool.position;
}

/* Returns the function that gets the call next. If that is a tool, it notes our place on the stack,
 * by which rt_is_nested knows the call again. If it is the library, it clears that note, since an
 * error handler may throw an exception past us from there, and the note would then be stale. */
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

/* Defines the wrapper of a function. `attributes` are for the compiler, and may be empty. The body
 * can read `arrival`, which says how the call came, and must set `code`, the call's return value.
 */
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

/* In a wrapper's body, this passes the call on to the next tool or the library, and sets `code`. */
#define RT_FORWARD(name, arguments)                                                                \
    do {                                                                                           \
        rt_call_mark in_tool_ =                                                                    \
            rt_is_nested(arrival) ? arrival->outer->in_tool : (rt_call_mark){0};                   \
        code = ((__typeof__(P##name) *)(void (*)(void))rt_prepare_to_forward(arrival))arguments;   \
        arrival->outer->in_tool = in_tool_;                                                        \
    } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
