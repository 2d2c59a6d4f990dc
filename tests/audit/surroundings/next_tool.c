/* A profiling tool that finds what comes after it with dlsym(RTLD_NEXT), and says when it is
 * called. $NEXT_NAME is the function to which it passes a Fortran sum. */
#include "fortran_sum.h"

#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static int pass_to_c(const char *name, const void *terms, void *sums, int count, MPI_Datatype type,
                     MPI_Op op, MPI_Comm comm) {
    __typeof__(MPI_Allreduce) *next;
    *(void **)&next = dlsym(RTLD_NEXT, name);
    return next(terms, sums, count, type, op, comm);
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
    puts("the tool saw C");
    return pass_to_c("MPI_Allreduce", sendbuf, recvbuf, count, datatype, op, comm);
}

void mpi_allreduce_(SUM_PARAMETERS) {
    const char *name = getenv("NEXT_NAME");
    if (!name)
        abort();
    puts("the tool saw Fortran");
    if (*name == 'm' || *name == 'p') {
        fortran_sum *next;
        *(void **)&next = dlsym(RTLD_NEXT, name);
        next(SUM_ARGUMENTS);
    } else {
        *code = pass_to_c(name, terms, sums, *count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    }
}
