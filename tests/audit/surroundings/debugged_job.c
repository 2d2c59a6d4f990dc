/* Sums into variables that hold nothing yet, as is usual. An argument adds something:
 *
 *     padding    sums arrays of which only the first element is set, and uses only that
 *     overflow   reads past the end of a block, which a debugging tool must still report */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ENOUGH_CALLS = 300 }; /* after so many calls, a sum takes the audit's fast path */

#ifdef OWN_OPTIONS
const char *__asan_default_options(void) {
    return "detect_leaks=0";
}
#endif

static double sum_ones(int count) {
    double terms[4];
    double sums[4];
    int integers[4];
    int total[4];
    MPI_Request request;
    terms[0] = integers[0] = 1;
    MPI_Allreduce(integers, total, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Iallreduce(terms, sums, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Allreduce(terms, sums, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return sums[0];
}

int main(int argc, char **argv) {
    const char *extra = argc > 1 ? argv[1] : "";
    double sum = 0;
    MPI_Init(&argc, &argv);
    for (int i = 0; i < ENOUGH_CALLS; i++)
        sum = sum_ones(strcmp(extra, "padding") == 0 ? 4 : 1);
    printf("%g\n", sum);
    MPI_Finalize();
    if (strcmp(extra, "overflow") == 0) {
        char *block = strdup(extra);
        printf("%d\n", block[strlen(extra) + 1]);
        free(block);
    }
    return 0;
}
