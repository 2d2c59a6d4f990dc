/* What a launcher tells a process before MPI starts. */
#ifndef RT_BASE_LAUNCHER_H
#define RT_BASE_LAUNCHER_H

#include <stdlib.h>

/* The rank that mpirun or srun gave this process, known before MPI_Init; -1 if none started it. */
static inline long rt_launched_rank(void) {
    static const char *const variables[] = {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *value = getenv(variables[i]);
        if (value)
            return strtol(value, NULL, 10);
    }
    return -1;
}

#endif
