/* The one list of the MPI functions that the audit wraps, each with its number of arguments.
 *
 * The preloaded library makes a stub of each (stubs.c), and the recorder must define a wrapper of
 * each with RT_WRAP. A function that only one of them knows does not compile or link. The RT_HAVE_
 * macros come from entry_points.cmake. */
#ifndef RT_AUDIT_PRELOAD_ENTRY_POINTS_H
#define RT_AUDIT_PRELOAD_ENTRY_POINTS_H

// clang-format off
/* The C and Fortran names of a reduction, and the arguments of its blocking, nonblocking and
 * persistent forms in C. A Fortran form has one more, for the error code. */
#define RT_EACH_REDUCTION(FORMS, EACH)                                                             \
    FORMS(EACH, Allreduce, allreduce, 6, 7, 8, 9)                                                  \
    FORMS(EACH, Reduce, reduce, 7, 8, 9, 10)                                                       \
    FORMS(EACH, Reduce_scatter, reduce_scatter, 6, 7, 8, 9)                                        \
    FORMS(EACH, Reduce_scatter_block, reduce_scatter_block, 6, 7, 8, 9)                            \
    FORMS(EACH, Scan, scan, 6, 7, 8, 9)                                                            \
    FORMS(EACH, Exscan, exscan, 6, 7, 8, 9)

#ifdef RT_HAVE_MPI_ALLREDUCE_INIT
#define RT_PERSISTENT_FORM(EACH, Name, arity) EACH(MPI_##Name##_init, arity)
#define RT_PERSISTENT_IN_FORTRAN(EACH, name, arity) RT_SPELLINGS(EACH, mpi_##name##_init, arity)
#elif defined(RT_HAVE_MPIX_ALLREDUCE_INIT)
#define RT_PERSISTENT_FORM(EACH, Name, arity) EACH(MPIX_##Name##_init, arity)
#define RT_PERSISTENT_IN_FORTRAN(EACH, name, arity) RT_SPELLINGS(EACH, mpix_##name##_init, arity)
#else
#define RT_PERSISTENT_FORM(EACH, Name, arity)
#define RT_PERSISTENT_IN_FORTRAN(EACH, name, arity)
#endif

#ifdef RT_HAVE_MPI_ALLREDUCE_C
#define RT_IF_LARGE_COUNTS(entries) entries
#else
#define RT_IF_LARGE_COUNTS(entries)
#endif
#ifdef RT_HAVE_MPI_ALLREDUCE_INIT_C
#define RT_IF_LARGE_PERSISTENT(entries) entries
#else
#define RT_IF_LARGE_PERSISTENT(entries)
#endif
#ifdef RT_HAVE_MPI_ACCUMULATE_C
#define RT_IF_LARGE_ACCUMULATES(entries) entries
#else
#define RT_IF_LARGE_ACCUMULATES(entries)
#endif
#ifdef RT_HAVE_MPI_IRECV_C
#define RT_IF_LARGE_RECEIVES(entries) entries
#else
#define RT_IF_LARGE_RECEIVES(entries)
#endif
#ifdef RT_HAVE_MPI_REQUEST_GET_STATUS_ALL
#define RT_IF_STATUS_OF_ARRAYS(entries) entries
#else
#define RT_IF_STATUS_OF_ARRAYS(entries)
#endif
#ifdef RT_HAVE_MPI_SESSION_INIT
#define RT_IF_SESSIONS(entries) entries
#else
#define RT_IF_SESSIONS(entries)
#endif
#ifdef RT_HAVE_MPI_INTERCOMM_CREATE_FROM_GROUPS
#define RT_IF_INTERCOMM_FROM_GROUPS(entries) entries
#else
#define RT_IF_INTERCOMM_FROM_GROUPS(entries)
#endif

#define RT_C_FORMS(EACH, Name, name, n, n_plus_1, n_plus_2, n_plus_3)                              \
    EACH(MPI_##Name, n) EACH(MPI_I##name, n_plus_1) RT_PERSISTENT_FORM(EACH, Name, n_plus_2)       \
    RT_IF_LARGE_COUNTS(EACH(MPI_##Name##_c, n) EACH(MPI_I##name##_c, n_plus_1))                    \
    RT_IF_LARGE_PERSISTENT(EACH(MPI_##Name##_init_c, n_plus_2))

#define RT_ACCUMULATES(EACH, suffix)                                                               \
    EACH(MPI_Accumulate##suffix, 9) EACH(MPI_Raccumulate##suffix, 10)                              \
    EACH(MPI_Get_accumulate##suffix, 12) EACH(MPI_Rget_accumulate##suffix, 13)

#define RT_OTHER_COLLECTIVES_IN_C(EACH, suffix)                                                    \
    EACH(MPI_Bcast##suffix, 5) EACH(MPI_Gather##suffix, 8) EACH(MPI_Gatherv##suffix, 9)            \
    EACH(MPI_Scatter##suffix, 8) EACH(MPI_Scatterv##suffix, 9) EACH(MPI_Allgather##suffix, 7)      \
    EACH(MPI_Allgatherv##suffix, 8) EACH(MPI_Alltoall##suffix, 7) EACH(MPI_Alltoallv##suffix, 9)

#define RT_RECEIVES(EACH, suffix)                                                                  \
    EACH(MPI_Irecv##suffix, 7) EACH(MPI_Recv_init##suffix, 7) EACH(MPI_Imrecv##suffix, 5)

/* The first call of one of these loads the recorder. */
#define RT_EACH_START(EACH)                                                                        \
    EACH(MPI_Init, 2) EACH(MPI_Init_thread, 4) RT_IF_SESSIONS(EACH(MPI_Session_init, 3))

#define RT_EACH_ENTRY_POINT(EACH)                                                                  \
    RT_EACH_START(EACH) RT_IF_SESSIONS(EACH(MPI_Session_finalize, 1)) EACH(MPI_Pcontrol, 3)        \
                                                                                                   \
    RT_EACH_REDUCTION(RT_C_FORMS, EACH)                                                            \
    RT_ACCUMULATES(EACH, ) RT_IF_LARGE_ACCUMULATES(RT_ACCUMULATES(EACH, _c))                       \
    EACH(MPI_Fetch_and_op, 7)                                                                      \
                                                                                                   \
    EACH(MPI_Barrier, 1) RT_OTHER_COLLECTIVES_IN_C(EACH, )                                         \
    RT_IF_LARGE_COUNTS(RT_OTHER_COLLECTIVES_IN_C(EACH, _c))                                        \
                                                                                                   \
    RT_RECEIVES(EACH, ) RT_IF_LARGE_RECEIVES(RT_RECEIVES(EACH, _c))                                \
    EACH(MPI_Start, 1) EACH(MPI_Startall, 2) EACH(MPI_Request_free, 1)                             \
    EACH(MPI_Wait, 2) EACH(MPI_Waitall, 3) EACH(MPI_Waitany, 4) EACH(MPI_Waitsome, 5)              \
    EACH(MPI_Test, 3) EACH(MPI_Testall, 4) EACH(MPI_Testany, 5) EACH(MPI_Testsome, 5)              \
    EACH(MPI_Request_get_status, 3)                                                                \
    RT_IF_STATUS_OF_ARRAYS(EACH(MPI_Request_get_status_all, 4) EACH(MPI_Request_get_status_any, 5) \
                           EACH(MPI_Request_get_status_some, 5))                                   \
                                                                                                   \
    EACH(MPI_Comm_free, 1) EACH(MPI_Comm_disconnect, 1) EACH(MPI_Comm_dup, 2)                      \
    EACH(MPI_Comm_split, 4) EACH(MPI_Comm_split_type, 5) EACH(MPI_Comm_create, 3)                  \
    EACH(MPI_Comm_create_group, 4) EACH(MPI_Intercomm_create, 6) EACH(MPI_Intercomm_merge, 3)      \
    EACH(MPI_Cart_create, 6) EACH(MPI_Cart_sub, 3) EACH(MPI_Graph_create, 6)                       \
    EACH(MPI_Dist_graph_create, 9) EACH(MPI_Dist_graph_create_adjacent, 10)                        \
    RT_IF_SESSIONS(EACH(MPI_Comm_create_from_group, 5))                                            \
    RT_IF_INTERCOMM_FROM_GROUPS(EACH(MPI_Intercomm_create_from_groups, 8))

/* The symbols that a Fortran function can have, in mpif.h, `use mpi` and `use mpi_f08`. Those with
 * `ts` take array descriptors: MPICH's, and Open MPI's from version 6. */
#define RT_SPELLINGS(EACH, name, arity)                                                            \
    EACH(name##_, arity) EACH(name##__, arity) EACH(name##_fts_, arity)                            \
    EACH(name##_f08_, arity) EACH(name##_f08ts_, arity) EACH(name##_c_f08_, arity)                 \
    EACH(name##_c_f08ts_, arity) EACH(name##_f08ts_large_, arity)

#define RT_FORTRAN_FORMS(EACH, Name, name, n, n_plus_1, n_plus_2, n_plus_3)                        \
    RT_SPELLINGS(EACH, mpi_##name, n_plus_1) RT_SPELLINGS(EACH, mpi_i##name, n_plus_2)             \
    RT_PERSISTENT_IN_FORTRAN(EACH, name, n_plus_3)

/* A library's Fortran binding calls the C function, where the recorder sees the call. Reductions
 * have Fortran stubs as well, which only note where the call came from. */
#define RT_EACH_FORTRAN_NAME(EACH) RT_EACH_REDUCTION(RT_FORTRAN_FORMS, EACH)

#define RT_ENTRY_INDEX(name, arity) RT_ENTRY_##name,
typedef enum rt_entry_index { RT_EACH_ENTRY_POINT(RT_ENTRY_INDEX) RT_ENTRY_POINTS } rt_entry_index;

#define RT_FORTRAN_INDEX(name, arity) RT_FORTRAN_##name,
enum { RT_EACH_FORTRAN_NAME(RT_FORTRAN_INDEX) RT_FORTRAN_NAMES };
// clang-format on

#endif
