/* From the "decisions" of `tune` to settings that a job can use. */
#ifndef RT_REPORT_HANDOVER_H
#define RT_REPORT_HANDOVER_H

#include "report/result.h"

/* Both are rt_writers whose content is the document. */

/* Open MPI's dynamic rules, fenced to the communicator and message sizes that were measured. */
rt_writer rt_write_open_mpi_rules;

/* A shell script that exports MPICH's variables. */
rt_writer rt_write_mpich_settings;

/* Sets "conclusion", and "commands" with the lines that apply the decisions. `rules_path` may be
 * NULL. Returns whether the goal was met at every size. */
bool rt_conclude_tuning(json_t *document, bool is_open_mpi, const char *rules_path);

#endif
