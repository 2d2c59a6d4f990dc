/* Finds a call's trees, checks them, and gives the verdict. docs/extraction.md explains the
 * steps. Only the runner's leader calls these functions, and they study the algorithm that it
 * has selected. */
#ifndef RT_RECOVER_RECOVER_H
#define RT_RECOVER_RECOVER_H

#include "model/tally.h"
#include "recover/subject.h"
#include "result/recovery.h"

/* How to find trees, from --extract and --max-trees. */
typedef struct rt_method {
    rt_extraction extraction;
    size_t max_trees;
} rt_method;

typedef struct rt_recovery {
    rt_verdict verdict;
    rt_extraction extraction; /* the way that found the forest */
    /* The trees of the main reader's result (see rt_main_reader), or NULL if none were found. For a
     * nondeterministic call, they are those of one run. */
    rt_forest *forest;
    rt_findings findings; /* all else; rt_summarize_recovery adds the three members above */
} rt_recovery;

#define RT_SCOPED_RECOVERY __attribute__((cleanup(rt_recovery_clear))) rt_recovery

void rt_recovery_clear(rt_recovery *recovery);

/* Takes these steps, each of which can make the verdict worse:
 *
 *   1. It checks that sums of small integers are exact.
 *   2. It checks that the same inputs give the same bits again, and on every rank.
 *   3. It extracts the trees, and verifies them against MPI_SUM.
 *   4. It finds the other trees that there may be: of other ranks, or of other runs.
 *
 * call->reader must be the main reader. */
rt_status rt_recover(rt_runner *runner, const rt_call *call, rt_method method,
                     rt_recovery *recovery);

/* Takes step 3 alone, and checks that the traces repeat. If either fails, it goes on to
 * rt_recover. */
rt_status rt_recover_quickly(rt_runner *runner, const rt_call *call, rt_method method,
                             rt_recovery *recovery);

/* Makes the verdict worse if the tally of later sums, on other inputs, contradicts it. */
rt_status rt_reconsider(rt_runner *runner, const rt_call *call, const rt_tally *tally,
                        rt_recovery *recovery);

/* Fills a blank result with the verdict, the trees and the findings. */
rt_status rt_summarize_recovery(const rt_call *call, const rt_recovery *recovery,
                                rt_recovered *result, rt_texts *notes);

#endif
