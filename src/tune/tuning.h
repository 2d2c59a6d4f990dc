/* The engine of `tune`: it measures candidate algorithms on a workload, and decides among them.
 * Only the runner's leader calls it. */
#ifndef RT_TUNE_TUNING_H
#define RT_TUNE_TUNING_H

#include "quirks/release.h"
#include "recover/available.h"
#include "recover/recover.h"
#include "tune/decision.h"
#include "tune/workload.h"

typedef struct rt_tuning {
    const rt_experiment *experiment;
    rt_method method;
    rt_goal goal;
    bool reproducible; /* the choice must have one tree for every element and message size */
    rt_mpi_release release;
    rt_presence non_commutative_ops, derived_types; /* whether the job's reductions use these */
    bool one_setting; /* the library cannot be told to switch by message size */
    bool is_audited;  /* the loads come from an audit, and not from --sizes */
} rt_tuning;

/* Adds the measurements of the `count` algorithms to the result, their ranges, and a decision for
 * each load. The loads must all have the runner's rank count and one collective. The first
 * algorithm must be the library's default. */
rt_status rt_tune(rt_runner *runner, const rt_tuning *tuning,
                  const rt_available_algorithms *available, const rt_load *loads, size_t load_count,
                  const rt_algorithm *algorithms, size_t count, rt_tuning_result *result);

/* Whether the goal is unmet at some size, or an algorithm gave a wrong result. */
bool rt_tuning_has_finding(const rt_tuning_result *result);

#endif
