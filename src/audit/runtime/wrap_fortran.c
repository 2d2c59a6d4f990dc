/* The wrappers of the Fortran reductions: mpif.h, `use mpi` and `use mpi_f08`.
 *
 * A library's binding converts the arguments and calls the C function, where the audit sees the
 * call. These only say where it came from. Every argument is a pointer, and is passed on untouched.
 */
#include "audit/runtime/interpose.h"
#include "audit/runtime/plan.h"

#include <dlfcn.h>

/* A library that is loaded later, as by Python, is not after us in the search order. */
static void *find_binding(const char *name, const void *caller) {
    void *binding = dlsym(RTLD_NEXT, name);
    Dl_info module;
    if (!binding && dladdr(caller, &module))
        binding = dlsym(dlopen(module.dli_fname, RTLD_LAZY | RTLD_NOLOAD), name);
    Dl_info found;
    if (!binding || (dladdr(binding, &found) && dladdr(&rt_audit, &module) &&
                     found.dli_fbase == module.dli_fbase)) {
        fprintf(
            stderr,
            "roundtree: cannot find MPI's own %s; link MPI's Fortran library after the audit's\n",
            name);
        abort();
    }
    return binding;
}

static void leave_binding(void) {
    if (rt_fortran_caller && rt_audit.active)
        rt_count_skipped(RT_HIDDEN_BINDING, 0);
    rt_fortran_caller = NULL;
}

// clang-format off
#define LIST_7(p) p##0, p##1, p##2, p##3, p##4, p##5, p##6
#define LIST_8(p) LIST_7(p), p##7
#define LIST_9(p) LIST_8(p), p##8
#define LIST_10(p) LIST_9(p), p##9

/* One binding may call another by a name that is wrapped too; the outer one knows the caller. */
#define WRAPPER(name, arity)                                                                       \
    RT_EXPORT void name(LIST_##arity(void *a));                                                    \
    void name(LIST_##arity(void *a)) {                                                             \
        static void *_Atomic found;                                                                \
        void (*binding)(LIST_##arity(void *a));                                                    \
        if (!atomic_load(&found))                                                                  \
            atomic_store(&found, find_binding(#name, __builtin_return_address(0)));                \
        *(void **)&binding = atomic_load(&found);                                                  \
        if (!rt_fortran_caller)                                                                    \
            rt_fortran_caller = __builtin_return_address(0);                                       \
        binding(LIST_##arity(a));                                                                  \
        leave_binding();                                                                           \
    }

/* Each is bound at its first call, so a spelling that the library lacks costs nothing. Those with
 * `ts` take array descriptors: MPICH's, and Open MPI's from version 6. */
#define SPELLINGS(name, arity)                                                                     \
    WRAPPER(name##_, arity) WRAPPER(name##__, arity) WRAPPER(name##_fts_, arity)                   \
    WRAPPER(name##_f08_, arity) WRAPPER(name##_f08ts_, arity) WRAPPER(name##_c_f08_, arity)        \
    WRAPPER(name##_c_f08ts_, arity) WRAPPER(name##_f08ts_large_, arity)

#ifdef RT_HAVE_MPI_ALLREDUCE_INIT
#define PERSISTENT(name, arity) SPELLINGS(mpi_##name##_init, arity)
#else
#define PERSISTENT(name, arity) SPELLINGS(mpix_##name##_init, arity)
#endif

#define ALL_FORMS(name, blocking_arity, nonblocking_arity, persistent_arity)                       \
    SPELLINGS(mpi_##name, blocking_arity) SPELLINGS(mpi_i##name, nonblocking_arity)                \
    PERSISTENT(name, persistent_arity)

ALL_FORMS(allreduce, 7, 8, 9)
ALL_FORMS(reduce, 8, 9, 10)
ALL_FORMS(reduce_scatter, 7, 8, 9)
ALL_FORMS(reduce_scatter_block, 7, 8, 9)
ALL_FORMS(scan, 7, 8, 9)
ALL_FORMS(exscan, 7, 8, 9)
// clang-format on
