/* What the writers of settings are given, and the helpers that both libraries' writers use. */
#ifndef RT_SETTINGS_REQUEST_H
#define RT_SETTINGS_REQUEST_H

#include "quirks/release.h"
#include "result/tuning.h"

#include <jansson.h>

typedef struct rt_settings_request {
    const rt_tuning_result *tuning;
    /* The message sizes are a sweep from --sizes, and not those that an audit saw. A setting then
     * also covers the gap between two neighbours that chose it. */
    bool is_sweep;
    uint64_t job_ranks; /* the rank count of the job that the settings are for */
    rt_mpi_release release;
    /* The argument of --rules, after which any further files are named. NULL asks for no file, and
     * "-" for standard output. */
    const char *rules_path;
    /* MPICH's selections as they stand, above its device layer and in it. Either may be NULL.
     * Without the first, one setting must serve all message sizes. */
    const json_t *selection, *device_selection;
} rt_settings_request;

/* Whether the rules go to a file that an mpirun line can name. */
bool rt_has_rules_file(const rt_settings_request *request);

/* Prints the file's absolute path, quoted for a shell. */
void rt_print_path(FILE *out, const char *path);

#endif
