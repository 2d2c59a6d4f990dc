#include "recover/analysis.h"

#include "base/progress.h"
#include "recover/extract.h"
#include "recover/fallback.h"
#include "recover/runner.h"

#include <ctype.h>
#include <inttypes.h>
#include <limits.h>

typedef struct analyst {
    rt_runner *runner;
    const rt_analysis *analysis;
    const rt_call *call;
    rt_signature_cache cache;
} analyst;

static rt_status save_traces(analyst *a, const char *name, size_t order,
                             const rt_recovery *recovery) {
    rt_trace_header header = {.order = order,
                              .verified = recovery->verdict == RT_VERIFIED &&
                                          recovery->extraction == RT_EXTRACT_TRACE};
    char safe_name[sizeof header.name] = "";
    for (size_t i = 0; name[i]; i++) {
        header.name[i] = iscntrl((unsigned char)name[i]) ? '?' : name[i];
        safe_name[i] = isalnum((unsigned char)name[i]) || name[i] == '_' ? name[i] : '-';
    }
    char folder[PATH_MAX + sizeof safe_name];
    snprintf(folder, sizeof folder, "%s/%s", a->analysis->trace_folder, safe_name);
    return rt_save_traces(a->runner, a->call, header, folder);
}

static rt_status analyze_one(analyst *a, const rt_algorithm *algorithm, size_t order,
                             rt_analyzed *result, rt_recovery *recovery, unsigned *caveats,
                             rt_verdict *worst) {
    rt_progress_task("%s", algorithm->name);
    RT_TRY(rt_runner_select(a->runner, a->call->collective, algorithm));
    RT_TRY(rt_examine(a->runner, &a->analysis->each, result, recovery, caveats, worst));
    if (a->analysis->trace_folder && !rt_algorithm_is_exact(algorithm))
        RT_TRY(save_traces(a, algorithm->name, order, recovery));
    return rt_check_forcing(&a->cache, algorithm, &result->forcing, &result->notes);
}

/* Points the latest result to the first earlier one with the same verified trees, if there is
 * one. */
static void note_same_trees(const rt_recovery *recoveries, size_t latest, rt_analyzed *results,
                            const rt_algorithm *algorithms) {
    rt_analyzed *result = &results[latest];
    for (size_t i = 0;
         i < latest && recoveries[latest].verdict == RT_VERIFIED && recoveries[latest].forest;
         i++) {
        if (recoveries[i].verdict != RT_VERIFIED || !recoveries[i].forest ||
            !rt_forest_equal(recoveries[i].forest, recoveries[latest].forest))
            continue;
        rt_set_text(&result->same_as, algorithms[i].name);
        rt_add_note(&result->notes,
                    "At count %" PRIu64 " it has the same trees as %s, and so the same bits.",
                    result->count, algorithms[i].name);
        return;
    }
}

rt_status rt_analyze(rt_runner *runner, const rt_analysis *analysis, const rt_algorithm *algorithms,
                     size_t count, rt_analysis_result *outcome, unsigned *caveats,
                     rt_verdict *worst) {
    const rt_call *call = &analysis->each.call;
    analyst a = {
        runner, analysis, call, {.runner = runner, .call = call, .available = analysis->available}};
    RT_OWNED rt_recovery *recoveries = NULL;
    RT_TRY(RT_NEW(recoveries, count));
    RT_TRY(rt_runner_share_inputs(runner, analysis->each.experiment));

    rt_status status = RT_OK;
    *worst = RT_VERIFIED;
    for (size_t i = 0; i < count && status == RT_OK; i++) {
        rt_analyzed *result;
        status = RT_APPEND_RECORD(rt_analyzed, outcome->results, result);
        if (status == RT_OK)
            status = analyze_one(&a, &algorithms[i], i, result, &recoveries[i], &caveats[i], worst);
        if (status == RT_OK)
            note_same_trees(recoveries, i, outcome->results.items, algorithms);
        else
            rt_set_error("%s: %s", algorithms[i].name, rt_last_error());
    }
    for (size_t i = 0; i < count; i++)
        rt_recovery_clear(&recoveries[i]);
    return status;
}
