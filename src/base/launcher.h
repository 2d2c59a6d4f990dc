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

/* How many processes the launcher says that it started; 0 if it does not say. An MPI library that
 * does not understand the launcher takes each of them for a job of its own. */
static inline long rt_launched_processes(void) {
    static const char *const variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                            "SLURM_STEP_NUM_TASKS"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *value = getenv(variables[i]);
        if (value)
            return strtol(value, NULL, 10);
    }
    return 0;
}

#endif
