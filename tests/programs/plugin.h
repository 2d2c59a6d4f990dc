/* What every plugin exports. */
#ifndef RT_TESTS_PLUGIN_H
#define RT_TESTS_PLUGIN_H

#include <mpi.h>

/* An allreduce with the arguments of Fortran's. A plugin can jump to the Fortran binding, in place
 * of calling it, only from a function that has as many arguments. */
typedef void sum_function(const void *in, void *out, MPI_Fint *count, MPI_Fint *type, MPI_Fint *op,
                          MPI_Fint *comm, MPI_Fint *error);

/* The optimiser ends the second with a jump, so that MPI's return address is not in the plugin. */
sum_function plugin_sum, plugin_tail_sum;

/* Since the plugin was loaded. */
int plugin_sums_made(void);

#endif
