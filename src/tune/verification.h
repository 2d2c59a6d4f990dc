/* Whether a job that was started with `tune`'s settings has the trees that it promised. */
#ifndef RT_TUNE_VERIFICATION_H
#define RT_TUNE_VERIFICATION_H

#include "recover/recover.h"
#include "recover/runner.h"
#include "result/tuning.h"

/* Recovers element 0's tree for each decision that promises one, and sets `holds`. Where that is
 * RT_NO, it also sets `found_newick`. Only the runner's leader calls this. */
rt_status rt_verify_tuning(rt_runner *runner, rt_method method, rt_tuning_result *tuning);

/* The call that a saved decision is about. It fails if a job of `job_ranks` cannot make it. */
rt_status rt_call_of_load(const rt_load_summary *load, int job_ranks, rt_call *call);

#endif
