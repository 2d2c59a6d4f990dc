/* A preloaded PMPI_Allreduce that reads doubles from a protected page, as a GPU-aware library can,
 * and flushes a subnormal float to zero, as one built with -ffast-math does. */
#include <mpi.h>

#include <dlfcn.h>
#include <math.h>
#include <stdbool.h>
#include <sys/mman.h>

int PMPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                   MPI_Comm comm) {
    int (*real)(const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);
    *(void **)&real = dlsym(RTLD_NEXT, "PMPI_Allreduce");
    bool on_device = datatype == MPI_DOUBLE;
    if (on_device)
        mprotect(recvbuf, 4096, PROT_READ | PROT_WRITE);
    int code = real(sendbuf, recvbuf, count, datatype, op, comm);
    if (on_device)
        mprotect(recvbuf, 4096, PROT_NONE);
    if (datatype == MPI_FLOAT && op == MPI_SUM && fpclassify(*(float *)recvbuf) == FP_SUBNORMAL)
        *(float *)recvbuf = 0;
    return code;
}
