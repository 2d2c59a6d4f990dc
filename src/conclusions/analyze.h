/* The conclusion of `analyze`, and its answers to the question "what changes my sum?". */
#ifndef RT_CONCLUSIONS_ANALYZE_H
#define RT_CONCLUSIONS_ANALYZE_H

#include "conclusions/conclusion.h"
#include "model/call.h"
#include "result/recovery.h"

/* Compares the algorithms, in the words of comparison.h. `caveats` has the rt_caveat bits of each
 * one's measurement. */
rt_status rt_conclude_analysis(const rt_analysis_result *analysis, const unsigned *caveats,
                               rt_conclusion *conclusion);

/* The conclusion for a function that sums within one process. */
rt_conclusion rt_conclude_function(const rt_analyzed *result, rt_format format);

/* The conclusion for a call whose result is one rank's input, so that MPI adds nothing.
 * `processes` is how many the launcher started, or 0. With `has_local_sums`, each rank summed terms
 * of its own first. */
rt_conclusion rt_conclude_without_additions(const rt_call *call, long processes,
                                            bool has_local_sums);

/* Adds one question with its answer for each thing that may change a sum: the rank count, the
 * vector's length, the position in the vector, the rank that reads it, and the run. If an algorithm
 * was forced, a last one says whether it ran. `mapped_sizes` is the argument of --sizes, or NULL.
 */
void rt_answer_questions(const rt_analysis_result *analysis, const rt_call *call,
                         const char *mapped_sizes, rt_texts *answers);

#endif
