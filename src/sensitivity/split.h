/* Excusing the numbers that only describe how a job's work is split.
 *
 * A job prints "4 MPI tasks", its grid of processors, and each rank's share of the atoms. These
 * change with --ranks and --threads, and are no results. This is a guess, so a study says how many
 * values it excused, and never excuses one that is watched. */
#ifndef RT_SENSITIVITY_SPLIT_H
#define RT_SENSITIVITY_SPLIT_H

#include "sensitivity/study.h"

/* Whether a run with another split changes the value, and that seems to be all there is to it. */
bool rt_describes_split(const rt_study *study, size_t value);

#endif
