/* Whether a job that was started with `tune`'s settings has the trees that it promised. */
#ifndef RT_TUNE_VERIFICATION_H
#define RT_TUNE_VERIFICATION_H

#include "recover/recover.h"
#include "result/tuning.h"

/* For the runner's leader. Sets `holds` in each decision that names a tree. */
rt_status rt_verify_tuning(rt_runner *runner, rt_method method, rt_tuning_result *tuning);

#endif
