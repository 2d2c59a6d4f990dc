/* What a handle shows by itself, without a question to the library.
 *
 * A question about a bad handle raises an error of its own, often on another communicator's handler
 * than the program's call would. So we ask nothing of a call until its handles pass these checks,
 * which are the ones that the libraries make. A handle that has been freed is beyond any check. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_HANDLES_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_HANDLES_H

#include <mpi.h>
#include <stdbool.h>

#ifdef MPICH_NUMVERSION
/* MPICH's handles are integers. The top two bits say how the object is stored, and the next four
 * what it is. */
enum { RT_NOT_STORED, RT_BUILT_IN };
#define RT_STORAGE_OF(handle) ((unsigned)(handle) >> 30)
#define RT_KIND_OF(handle) ((unsigned)(handle) >> 26 & 0xf)
#define RT_IS_HANDLE(handle, null)                                                                 \
    (RT_STORAGE_OF(handle) != RT_NOT_STORED && RT_KIND_OF(handle) == RT_KIND_OF(null))
#else
#define RT_IS_HANDLE(handle, null) ((handle) && (handle) != (null))
#endif

static inline bool rt_is_communicator(MPI_Comm comm) {
    return RT_IS_HANDLE(comm, MPI_COMM_NULL);
}

static inline bool rt_is_datatype(MPI_Datatype type) {
    return RT_IS_HANDLE(type, MPI_DATATYPE_NULL);
}

static inline bool rt_is_op(MPI_Op op) {
    return RT_IS_HANDLE(op, MPI_OP_NULL);
}

static inline bool rt_is_request(MPI_Request request) {
    return RT_IS_HANDLE(request, MPI_REQUEST_NULL);
}

#ifdef OPEN_MPI
extern struct ompi_request_t ompi_request_empty __attribute__((weak, visibility("default")));
#endif

/* A library gives one handle to all the calls that are already complete when they return. */
static inline bool rt_is_finished_request(MPI_Request request) {
#if defined(OPEN_MPI)
    return request == &ompi_request_empty || request == MPI_REQUEST_NULL;
#elif defined(MPICH_NUMVERSION)
    return RT_STORAGE_OF(request) == RT_BUILT_IN || request == MPI_REQUEST_NULL;
#else
    return request == MPI_REQUEST_NULL;
#endif
}

#endif
