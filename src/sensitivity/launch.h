/* What is done just before one run starts, and just after it ends. */
#ifndef RT_SENSITIVITY_LAUNCH_H
#define RT_SENSITIVITY_LAUNCH_H

#include "sensitivity/process.h"
#include "sensitivity/variation.h"

/* A run that is under way. Zero-initialise it. */
typedef struct rt_launch {
    size_t run;
    rt_file_path place;      /* under --fresh, the folder that holds its copy; else empty */
    rt_file_path folder;     /* in which it runs */
    rt_listing files_before; /* those in that folder */
    uint64_t watched_stamp;  /* of the --watch-file, before the run */
} rt_launch;

/* Makes the run's copy of the working folder, runs the --before commands, and starts the job. */
rt_status rt_launch_run(const rt_study *study, size_t run, const rt_variation *variation,
                        rt_children *children, size_t slot, rt_launch *launch);

/* Once the job has ended, this keeps its files in the study's folder. */
rt_status rt_land_run(rt_study *study, const rt_launch *launch);

/* Removes its copy, and leaves it zeroed. */
void rt_launch_clear(rt_launch *launch);

#endif
