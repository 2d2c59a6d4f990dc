/* Standing between the program and MPI, with other PMPI tools on either side.
 *
 * The audit defines both names of each function that it wraps. A tool ahead of it takes MPI_Wait
 * and calls PMPI_Wait, which is still ours; so do the Fortran bindings of most libraries. A tool
 * behind it gets the call from our MPI_Wait. */
#ifndef RT_AUDIT_RUNTIME_INTERPOSE_H
#define RT_AUDIT_RUNTIME_INTERPOSE_H

#include "audit/runtime/audit.h"

#define RT_EXPORT __attribute__((visibility("default")))

typedef void rt_function(void);

typedef struct rt_entry_point {
    const char *pmpi_name;
    rt_function *_Atomic library; /* NULL until the first call */
    rt_function *_Atomic tool;    /* of a tool behind us, or NULL */
    atomic_bool shadowed;         /* by a tool ahead of us */
} rt_entry_point;

void rt_resolve(rt_entry_point *entry);

/* Looking a name up wipes what dlerror() would say, so it is done before the program goes on. */
void rt_resolve_all(void);

/* How a call came, and where it goes on. */
typedef struct rt_route {
    const rt_entry_point *entry;
    rt_function *next;
    bool by_pmpi, to_tool;
} rt_route;

static inline rt_route rt_route_of(rt_entry_point *entry, bool by_pmpi) {
    if (!entry->library)
        rt_resolve(entry);
    rt_function *tool = by_pmpi ? NULL : entry->tool;
    return (rt_route){entry, tool ? tool : entry->library, by_pmpi, tool != NULL};
}

/* Above 0 inside a tool behind us, and while the audit starts or ends. */
extern RT_THREAD_LOCAL unsigned rt_nesting;

/* Whether the call is one that we have seen on its way in, or our own. */
static inline bool rt_is_nested(rt_route route) {
    return route.by_pmpi && rt_nesting > 0;
}

/* A Fortran wrapper leaves its caller here for the C wrapper that the binding will reach. */
extern RT_THREAD_LOCAL const void *rt_fortran_caller;

/* Defines MPI_NAME and PMPI_NAME with one body, which has `route` and returns `code`. */
#define RT_WRAP(attributes, name, parameters, ...)                                                 \
    static rt_entry_point entry_##name = {.pmpi_name = "P" #name};                                 \
    __attribute__((section("rt_entry_points"), used)) static rt_entry_point *listed_##name =       \
        &entry_##name;                                                                             \
    RT_EXPORT attributes int name parameters {                                                     \
        const rt_route route = rt_route_of(&entry_##name, false);                                  \
        int code;                                                                                  \
        __VA_ARGS__                                                                                \
        return code;                                                                               \
    }                                                                                              \
    RT_EXPORT int P##name parameters {                                                             \
        const rt_route route = rt_route_of(&entry_##name, true);                                   \
        int code;                                                                                  \
        __VA_ARGS__                                                                                \
        return code;                                                                               \
    }

/* In such a body: passes the call on, and sets `code`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments come in their parentheses */
#define RT_FORWARD(name, arguments)                                                                \
    (rt_nesting += route.to_tool, code = ((__typeof__(P##name) *)route.next)arguments,             \
     rt_nesting -= route.to_tool)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
