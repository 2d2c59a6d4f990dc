/* Finds a call's trees and earns a verdict for them. For the runner's leader and its selected
 * algorithm. docs/extraction.md explains the steps. */
#ifndef RT_RECOVER_RECOVER_H
#define RT_RECOVER_RECOVER_H

#include "model/tally.h"
#include "recover/runner.h"
#include "result/recovery.h"

typedef struct rt_method {
    rt_extraction extraction;
    size_t max_trees;
} rt_method;

typedef struct rt_recovery {
    rt_verdict verdict;
    rt_extraction extraction;
    rt_forest
        *forest; /* the main reader's; NULL if none was found. One of many if nondeterministic. */
    rt_findings findings; /* but for those three */
} rt_recovery;

#define RT_SCOPED_RECOVERY __attribute__((cleanup(rt_recovery_clear))) rt_recovery

void rt_recovery_clear(rt_recovery *recovery);

/* `call` must have its main reader. */
rt_status rt_recover(rt_runner *runner, const rt_call *call, rt_method method,
                     rt_recovery *recovery);

/* The same without the checks of the collective itself, unless its traces change or no tree is
 * verified. */
rt_status rt_recover_quickly(rt_runner *runner, const rt_call *call, rt_method method,
                             rt_recovery *recovery);

/* Lowers the verdict if later results on other inputs contradict it. */
rt_status rt_reconsider(rt_runner *runner, const rt_call *call, const rt_tally *tally,
                        rt_recovery *recovery);

/* Fills a blank result with the verdict, the trees and the findings. */
rt_status rt_summarize_recovery(const rt_call *call, const rt_recovery *recovery,
                                rt_recovered *result, rt_texts *notes);

#endif
