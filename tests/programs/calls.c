/* The reductions' entry points. Each is called from one place, so each is one site to the audit. */
#include "programs/program.h"

#ifdef HAVE_MPIX_Allreduce_init
#include <mpi-ext.h>
#endif

static MPI_Op user_sum;

static void add_doubles(void *in, void *in_out, int *count, MPI_Datatype *type) {
    for (int i = 0; i < *count * (*type == MPI_DOUBLE ? 1 : 2); i++)
        ((double *)in_out)[i] += ((const double *)in)[i];
}

/* It is never freed, since callbacks in MPI_Finalize use it. */
void make_user_op(void) {
    MPI_Op_create(add_doubles, 1, &user_sum);
}

static MPI_Datatype new_pair_of_doubles(void) {
    MPI_Datatype pair;
    MPI_Type_contiguous(2, MPI_DOUBLE, &pair);
    MPI_Type_commit(&pair);
    return pair;
}

static MPI_Datatype type_of(operand of) {
    switch (of) {
    case FLOAT_SUM: return MPI_FLOAT;
    case FLOAT_COMPLEX_SUM: return MPI_C_FLOAT_COMPLEX;
    case DOUBLE_COMPLEX_SUM: return MPI_C_DOUBLE_COMPLEX;
    case INT_SUM: return MPI_INT;
    case DERIVED_USER_SUM: return new_pair_of_doubles();
    default: return MPI_DOUBLE;
    }
}

static MPI_Op op_of(operand of) {
    if (of == DOUBLE_USER_SUM || of == DERIVED_USER_SUM)
        return user_sum;
    return of == DOUBLE_MAX ? MPI_MAX : MPI_SUM;
}

/* A function for one family of six, such as MPI_I*_c. The variable arguments end each call. */
#define FAMILY(function, All, Red, Sca, Exs, suffix, shares, ...)                                  \
    static void function(reduction *r, MPI_Datatype type, MPI_Comm comm, MPI_Request *request) {   \
        const void *in = r->in_place ? MPI_IN_PLACE : r->send;                                     \
        void *out = r->receive;                                                                    \
        MPI_Op op = op_of(r->operand);                                                             \
        switch (r->collective) {                                                                   \
        case ALLREDUCE: All##suffix(in, out, r->count, type, op, __VA_ARGS__); break;              \
        case REDUCE: Red##suffix(in, out, r->count, type, op, r->root, __VA_ARGS__); break;        \
        case REDUCE_SCATTER:                                                                       \
            Red##_scatter##suffix(in, out, r->shares, type, op, __VA_ARGS__);                      \
            break;                                                                                 \
        case REDUCE_SCATTER_BLOCK:                                                                 \
            Red##_scatter_block##suffix(in, out, r->count, type, op, __VA_ARGS__);                 \
            break;                                                                                 \
        case SCAN: Sca##suffix(in, out, r->count, type, op, __VA_ARGS__); break;                   \
        default: Exs##suffix(in, out, r->count, type, op, __VA_ARGS__);                            \
        }                                                                                          \
    }

FAMILY(blocking, MPI_Allreduce, MPI_Reduce, MPI_Scan, MPI_Exscan, , shares, comm)
FAMILY(nonblocking, MPI_Iallreduce, MPI_Ireduce, MPI_Iscan, MPI_Iexscan, , shares, comm, request)
#if defined(HAVE_MPI_Allreduce_init)
FAMILY(persistent, MPI_Allreduce, MPI_Reduce, MPI_Scan, MPI_Exscan, _init, shares, comm,
       MPI_INFO_NULL, request)
#elif defined(HAVE_MPIX_Allreduce_init)
FAMILY(persistent, MPIX_Allreduce, MPIX_Reduce, MPIX_Scan, MPIX_Exscan, _init, shares, comm,
       MPI_INFO_NULL, request)
#endif
#ifdef HAVE_MPI_Allreduce_c
FAMILY(large_blocking, MPI_Allreduce, MPI_Reduce, MPI_Scan, MPI_Exscan, _c, large_shares, comm)
FAMILY(large_nonblocking, MPI_Iallreduce, MPI_Ireduce, MPI_Iscan, MPI_Iexscan, _c, large_shares,
       comm, request)
FAMILY(large_persistent, MPI_Allreduce, MPI_Reduce, MPI_Scan, MPI_Exscan, _init_c, large_shares,
       comm, MPI_INFO_NULL, request)
#endif

void call_reduction(reduction *r, MPI_Comm comm, MPI_Request *request) {
    static void (*const families[2][MODES])(reduction *, MPI_Datatype, MPI_Comm, MPI_Request *) = {
        [false][BLOCKING] = blocking,
        [false][NONBLOCKING] = nonblocking,
#if defined(HAVE_MPI_Allreduce_init) || defined(HAVE_MPIX_Allreduce_init)
        [false][PERSISTENT] = persistent,
#endif
#ifdef HAVE_MPI_Allreduce_c
        [true] = {large_blocking, large_nonblocking, large_persistent},
#endif
    };
    MPI_Datatype type = type_of(r->operand);
    families[r->large_count][r->mode](r, type, comm, request);
    if (r->operand != DERIVED_USER_SUM)
        return;
    if (r->mode == PERSISTENT && PERSISTENT_NEEDS_ITS_DATATYPE)
        r->type_to_free = type;
    else
        MPI_Type_free(&type); /* while a request may still use it */
}
