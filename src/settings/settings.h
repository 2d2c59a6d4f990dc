/* From the "decisions" of `tune` to settings that a job can use. */
#ifndef RT_SETTINGS_SETTINGS_H
#define RT_SETTINGS_SETTINGS_H

#include "document/result.h"
#include "quirks/release.h"

typedef struct rt_destination {
    rt_mpi_release release;
    const char *rules_path;  /* NULL for no files; further files are named after this one */
    const char *result_path; /* of the JSON result, or NULL */
    /* MPICH's choices as they stand, above its device layer and in it. Without the first, one
     * setting must serve all sizes. */
    const json_t *selection, *device_selection;
} rt_destination;

/* Writes the files, and sets "conclusion" and "commands". */
rt_status rt_hand_over_tuning(json_t *document, const rt_destination *destination);

/* Each library's part of that: the files, and an mpirun line without its program. No text in that
 * means that there is nothing to apply. Release it with free(). */
rt_status rt_hand_over_to_open_mpi(json_t *document, const rt_destination *destination,
                                   char **launcher);
rt_status rt_hand_over_to_mpich(json_t *document, const rt_destination *destination,
                                char **launcher);

/* Whether some decision has a setting; for one collective, unless that is NULL. */
bool rt_has_setting(const json_t *document, const char *collective);

/* The file's absolute path, quoted for a shell. */
void rt_print_path(FILE *out, const char *path);

/* The rules of Open MPI's tuned, for the communicator and message sizes that were measured and no
 * others, and those that have han pass the same calls on. Their content is the document. */
rt_writer rt_write_open_mpi_rules, rt_write_open_mpi_json_rules, rt_write_han_rules;

/* Whichever of the first two the release reads rightly. */
rt_writer *rt_open_mpi_rules_writer(rt_mpi_release release);

/* A copy of one of MPICH's selections, with the document's settings at those sizes. */
json_t *rt_mpich_selection(const json_t *document, const json_t *selection, bool of_device);

#endif
