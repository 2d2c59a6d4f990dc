/* Measures candidates on a workload, and decides among them. For the runner's leader. */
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
    bool reproducible;
    rt_mpi_release release;
    rt_presence non_commutative_ops, derived_types;
    bool one_setting; /* the library will not be told to switch by message size */
    bool is_audited;  /* the loads are an audit's */
} rt_tuning;

/* The loads share the runner's size and one collective, and the first algorithm is the library's
 * default. Adds to the result. */
rt_status rt_tune(rt_runner *runner, const rt_tuning *tuning,
                  const rt_available_algorithms *available, const rt_load *loads, size_t load_count,
                  const rt_algorithm *algorithms, size_t count, rt_tuning_result *result);

/* Whether the goal is unmet at some size, or an algorithm gave a wrong result. */
bool rt_tuning_has_finding(const rt_tuning_result *result);

#endif
