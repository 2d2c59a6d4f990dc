/* From the "decisions" of `tune` to settings that a job can use. */
#ifndef RT_REPORT_SETTINGS_H
#define RT_REPORT_SETTINGS_H

#include "model/release.h"
#include "report/result.h"

/* The content of these rt_writers is the document. */

/* Open MPI's dynamic rules, fenced to the communicator and message sizes that were measured. */
rt_writer rt_write_open_mpi_rules;
rt_writer rt_write_open_mpi_json_rules;

/* Whichever of those two the release reads rightly. */
rt_writer *rt_open_mpi_rules_writer(rt_mpi_release release);

/* A shell script that exports MPICH's variables. */
rt_writer rt_write_mpich_settings;

/* Sets "conclusion", and "commands" with the lines that apply the decisions. `rules_path` may be
 * NULL. */
void rt_conclude_tuning(json_t *document, bool is_open_mpi, rt_mpi_release release,
                        const char *rules_path);

#endif
