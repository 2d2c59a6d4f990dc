/* What the preloaded library and the recorder share.
 *
 * The preloaded library is in every process that the job starts, and in its global scope. So it
 * needs nothing but the C library, and knows no more of MPI than the names of its functions. When
 * a process starts a real MPI, it loads the recorder privately, and hands it the calls. */
#ifndef RT_AUDIT_PRELOAD_INTERFACE_H
#define RT_AUDIT_PRELOAD_INTERFACE_H

#include "audit/preload/entry_points.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define RT_EXPORT __attribute__((visibility("default")))

/* Every argument of a wrapped function is an integer or a pointer, and travels in a machine word.
 * The stubs pass whole words on, so they also suit a stand-in whose handles have other types. */
typedef uintptr_t rt_word;
typedef int rt_function(rt_word first, ...);

/* One name that the preloaded library defines. */
typedef struct rt_symbol {
    const char *name;
    rt_function *_Atomic next; /* where its calls would have gone; NULL until that is known */
    atomic_bool is_permanent;  /* `next` came with the program, so it holds for every caller */
} rt_symbol;

/* A C function of MPI, which we define under both its names: MPI_Wait and PMPI_Wait. */
typedef struct rt_entry_point {
    rt_symbol mpi, pmpi;
    rt_function *_Atomic wrapper; /* the recorder's, or NULL */
    bool has_tool_ahead;  /* another tool gets the program's call, and passes it to the PMPI name */
    bool has_tool_behind; /* mpi.next is another tool, and not the library */
} rt_entry_point;

/* A call that has entered a stub: its return address, and the height of the stack at that moment.
 * Calls made further in have lower positions. An exception can end a call without our knowledge,
 * so the mark of an earlier call is only compared. The stack is read only through the mark of the
 * call in hand (recording/paths.h). */
typedef struct rt_call_mark {
    uintptr_t caller, position;
} rt_call_mark;

/* The outer calls that a thread is in. A mark is all zeros if there is no such call. */
typedef struct rt_outer_calls {
    rt_call_mark fortran; /* a Fortran reduction, on its way to the C function */
    rt_call_mark in_tool; /* a call that the recorder has passed to a tool behind us */
} rt_outer_calls;

/* How a call reached us. A wrapper gets this before the arguments of its MPI function. */
typedef struct rt_arrival {
    const rt_entry_point *entry;
    bool by_pmpi; /* whether it was called by its PMPI name */
    rt_call_mark mark;
    rt_outer_calls *outer; /* the calling thread's */
} rt_arrival;

/* What the preloaded library gives the recorder. */
typedef struct rt_preload {
    const char *folder; /* of the recorder and the tools */
    /* It grows when a module has been unloaded, before any other can run at its addresses. */
    const atomic_uint *unloadings;
} rt_preload;

/* What the recorder gives the preloaded library. */
typedef struct rt_recorder {
    void (*connect)(const rt_preload *preload);
    rt_function *(*wrapper_of)(rt_entry_index entry);
    void (*count_hidden_binding)(void); /* a Fortran reduction that never reached the C function */
    void (*count_exact_sum)(void);
} rt_recorder;

/* The recorder's one export. */
#define RT_RECORDER_SYMBOL "rt_audit_recorder"
RT_EXPORT extern const rt_recorder rt_audit_recorder;

#endif
