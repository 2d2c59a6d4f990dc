/* Finds a call's trees and earns a verdict for them. For the runner's leader and its selected
 * algorithm. docs/extraction.md explains the steps. */
#ifndef RT_RECOVER_RECOVER_H
#define RT_RECOVER_RECOVER_H

#include "io/json.h"
#include "model/tally.h"
#include "recover/runner.h"

/* From the best to the worst. */
typedef enum rt_verdict {
    RT_VERIFIED,
    RT_UNRESOLVED,
    RT_RANK_DEPENDENT,
    RT_NONDETERMINISTIC,
    RT_WRONG_RESULT,
    RT_VERDICTS,
} rt_verdict;

typedef enum rt_extraction {
    RT_EXTRACT_AUTO,
    RT_EXTRACT_TRACE,
    RT_EXTRACT_PROBE,
    RT_EXTRACTIONS
} rt_extraction;

extern const char *const rt_verdict_names[RT_VERDICTS];
extern const char *const rt_extraction_names[RT_EXTRACTIONS];

typedef struct rt_method {
    rt_extraction extraction;
    size_t max_trees;
} rt_method;

typedef struct rt_recovery {
    rt_verdict verdict;
    rt_extraction extraction;
    rt_forest
        *forest; /* the main reader's; NULL if none was found. One of many if nondeterministic. */
    json_t *findings; /* keys and notes for the result */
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

/* Puts the verdict, the trees and the findings into a result. */
rt_status rt_describe_recovery(json_t *result, const rt_call *call, const rt_recovery *recovery);

#endif
