/* The Fortran entry points of mpif.h, `use mpi` and `use mpi_f08`.
 *
 * Every argument is a pointer, and an mpi_f08 handle is a struct around the same integer, so one
 * kind of wrapper serves all three. Each passes its arguments on untouched to the library's own
 * binding, which alone knows its statuses, logicals and array descriptors. */
#include "audit/requests.h"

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

/* What a wrapper keeps between its two halves. */
typedef struct frame {
    void **arguments;
    size_t count;
    const void *caller;
    rt_reduction reduction;
    rt_interception interception;
    bool replaced; /* the call is made, so the library's binding is not needed */
    rt_handles handles;
    rt_request_use use;
    rt_tracked *claimed;
} frame;

static MPI_Fint integer_at(const frame *f, size_t index) {
    return *(const MPI_Fint *)f->arguments[index];
}

/* mpi_f08 lets the caller leave the error code out. */
static int error_code(const frame *f) {
    return f->arguments[f->count - 1] ? integer_at(f, f->count - 1) : MPI_SUCCESS;
}

#ifdef OPEN_MPI
/* Open MPI's Fortran goes straight to PMPI, so the reduction is watched here. */
extern MPI_Fint mpi_fortran_in_place_ __attribute__((weak, visibility("default")));

static void before_reduction(frame *f, rt_collective collective, rt_mode mode) {
    f->interception.plan.communicator = NULL;
    if (!rt_audit.active)
        return;
    bool rooted = rt_blocking_form(collective) == RT_REDUCE;
    f->reduction = (rt_reduction){
        .caller = f->caller,
        .collective = collective,
        .mode = mode,
        .send = f->arguments[0] == &mpi_fortran_in_place_ ? MPI_IN_PLACE : f->arguments[0],
        .receive = f->arguments[1],
        .count = integer_at(f, 2),
        .shares = f->arguments[2],
        .share_bytes = sizeof(MPI_Fint),
        .type = PMPI_Type_f2c(integer_at(f, 3)),
        .op = PMPI_Op_f2c(integer_at(f, 4)),
        .root = rooted ? integer_at(f, 5) : 0,
        .comm = PMPI_Comm_f2c(integer_at(f, rooted ? 6 : 5))};
    if (f->reduction.type && f->reduction.op &&
        f->reduction.comm) /* else the library will complain */
        rt_intercept(&f->reduction, &f->interception);
    int code;
    f->replaced = rt_replaced(&f->reduction, &f->interception, &code);
    if (f->replaced && f->arguments[f->count - 1])
        *(MPI_Fint *)f->arguments[f->count - 1] = code;
}

static void after_reduction(frame *f) {
    if (!f->interception.plan.communicator)
        return;
    bool has_request = f->reduction.mode != RT_BLOCKING && error_code(f) == MPI_SUCCESS;
    MPI_Request request =
        has_request ? PMPI_Request_f2c(integer_at(f, f->count - 2)) : MPI_REQUEST_NULL;
    rt_intercepted(&f->reduction, &f->interception, error_code(f), &request);
}
#else
/* MPICH's Fortran calls the C interface, which only needs to know where the call came from. */
static void before_reduction(frame *f, rt_collective collective, rt_mode mode) {
    (void)collective, (void)mode;
    rt_fortran_caller = f->caller;
}

static void after_reduction(frame *f) {
    (void)f;
    if (rt_fortran_caller && rt_audit.active)
        rt_count_passed(RT_HIDDEN_BINDING);
    rt_fortran_caller = NULL;
}
#endif

static void before_requests(frame *f, rt_request_use use, bool is_array) {
    f->handles = (rt_handles){f->arguments[is_array], is_array ? integer_at(f, 0) : 1, true};
    f->use = use;
    f->claimed = rt_requests_claim(f->handles, use);
}

static void after_requests(frame *f) {
    rt_requests_settle(f->claimed, f->handles, f->use, error_code(f));
}

// clang-format off
#define LIST_1(p) p##0
#define LIST_2(p) LIST_1(p), p##1
#define LIST_3(p) LIST_2(p), p##2
#define LIST_4(p) LIST_3(p), p##3
#define LIST_5(p) LIST_4(p), p##4
#define LIST_6(p) LIST_5(p), p##5
#define LIST_7(p) LIST_6(p), p##6
#define LIST_8(p) LIST_7(p), p##7
#define LIST_9(p) LIST_8(p), p##8
#define LIST_10(p) LIST_9(p), p##9

#define WRAPPER(name, arity, before, after)                                                        \
    RT_EXPORT void name(LIST_##arity(void *a));                                                    \
    void name(LIST_##arity(void *a)) {                                                             \
        static void *_Atomic found;                                                                \
        void *arguments[] = {LIST_##arity(a)};                                                     \
        frame f;                                                                                   \
        f.arguments = arguments;                                                                   \
        f.replaced = false;                                                                        \
        f.count = arity;                                                                           \
        f.caller = __builtin_return_address(0);                                                    \
        void (*binding)(LIST_##arity(void *a));                                                    \
        if (!atomic_load(&found))                                                                  \
            atomic_store(&found, find_binding(#name, f.caller));                                   \
        *(void **)&binding = atomic_load(&found);              \
        before;                                                                                    \
        if (!f.replaced)                                                                           \
            binding(LIST_##arity(a));                                                                  \
        after;                                                                                     \
    }

#define BOTH(name, arity, before, after)                                                           \
    WRAPPER(name##_, arity, before, after) WRAPPER(name##_f08_, arity, before, after)
#define ON_REQUESTS(name, arity, use, is_array)                                                    \
    BOTH(name, arity, before_requests(&f, use, is_array), after_requests(&f))
#define ONE_REDUCTION(name, arity, collective, mode)                                               \
    WRAPPER(name, arity, before_reduction(&f, collective, mode), after_reduction(&f))

#ifdef OPEN_MPI
#define REDUCTION(name, ...) ONE_REDUCTION(name##_, __VA_ARGS__) ONE_REDUCTION(name##_f08_, __VA_ARGS__)
#else
#define REDUCTION(name, ...)                                                                       \
    ONE_REDUCTION(name##_, __VA_ARGS__) ONE_REDUCTION(name##_f08ts_, __VA_ARGS__)                  \
    ONE_REDUCTION(name##_f08ts_large_, __VA_ARGS__)
#endif

#if defined(OMPI_HAVE_MPI_EXT_PCOLLREQ)
#define PERSISTENT(name, ...) REDUCTION(mpix_##name##_init, __VA_ARGS__)
#else
#define PERSISTENT(name, ...) REDUCTION(mpi_##name##_init, __VA_ARGS__)
#endif

#define ALL_FORMS(name, NAME, blocking_arity, nonblocking_arity, persistent_arity)                 \
    REDUCTION(mpi_##name, blocking_arity, RT_##NAME, RT_BLOCKING)                                  \
    REDUCTION(mpi_i##name, nonblocking_arity, RT_I##NAME, RT_NONBLOCKING)                          \
    PERSISTENT(name, persistent_arity, RT_I##NAME, RT_PERSISTENT)

ALL_FORMS(allreduce, ALLREDUCE, 7, 8, 9)
ALL_FORMS(reduce, REDUCE, 8, 9, 10)
ALL_FORMS(reduce_scatter, REDUCE_SCATTER, 7, 8, 9)
ALL_FORMS(reduce_scatter_block, REDUCE_SCATTER_BLOCK, 7, 8, 9)
ALL_FORMS(scan, SCAN, 7, 8, 9)
ALL_FORMS(exscan, EXSCAN, 7, 8, 9)

BOTH(mpi_init, 1, rt_audit_require_own_mpi(), rt_audit_start())
BOTH(mpi_init_thread, 3, rt_audit_require_own_mpi(), rt_audit_start())
BOTH(mpi_finalize, 1, rt_audit_finish(), (void)0)
/* MPICH's bindings take an error code here and Open MPI's do not; passing it on suits both. */
BOTH(mpi_pcontrol, 2, rt_audit.switched_on = integer_at(&f, 0) != 0, (void)0)

ON_REQUESTS(mpi_start, 2, RT_STARTS, false)
ON_REQUESTS(mpi_startall, 3, RT_STARTS, true)
ON_REQUESTS(mpi_request_free, 2, RT_FREES, false)
ON_REQUESTS(mpi_request_get_status, 4, RT_INSPECTS, false)
ON_REQUESTS(mpi_wait, 3, RT_COMPLETES, false)
ON_REQUESTS(mpi_waitall, 4, RT_COMPLETES, true)
ON_REQUESTS(mpi_waitany, 5, RT_COMPLETES, true)
ON_REQUESTS(mpi_waitsome, 6, RT_COMPLETES, true)
ON_REQUESTS(mpi_test, 4, RT_COMPLETES, false)
ON_REQUESTS(mpi_testall, 5, RT_COMPLETES, true)
ON_REQUESTS(mpi_testany, 6, RT_COMPLETES, true)
ON_REQUESTS(mpi_testsome, 6, RT_COMPLETES, true)
// clang-format on
