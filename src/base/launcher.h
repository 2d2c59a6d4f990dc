/* What a launcher tells a process before MPI starts. */
#ifndef RT_BASE_LAUNCHER_H
#define RT_BASE_LAUNCHER_H

#include <stdlib.h>

/* The number in the first of these environment variables that is set, or else `otherwise`. The
 * list ends in NULL. */
static inline long rt_first_number_set(const char *const *variables, long otherwise) {
    for (; *variables; variables++) {
        const char *value = getenv(*variables);
        if (value)
            return strtol(value, NULL, 10);
    }
    return otherwise;
}

/* The rank that mpirun or srun gave this process, known before MPI_Init; -1 if none started it. */
static inline long rt_launched_rank(void) {
    static const char *const variables[] = {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", NULL};
    return rt_first_number_set(variables, -1);
}

/* How many processes the launcher says that it started; 0 if it does not say. An MPI library that
 * does not understand the launcher takes each of them for a job of its own. */
static inline long rt_launched_processes(void) {
    static const char *const variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                            "SLURM_STEP_NUM_TASKS", NULL};
    return rt_first_number_set(variables, 0);
}

#endif
