/* What `diff` and `sensitivity` say of the question: rounding, or more? */
#ifndef RT_CONCLUSIONS_DIVERGENCE_H
#define RT_CONCLUSIONS_DIVERGENCE_H

#include "conclusions/conclusion.h"
#include "result/divergence.h"

/* The cure where the ranks' own loops round in another way. */
#define RT_POINTER_TO_GLOBAL_SUMS                                                                  \
    "roundtree's global sums, such as rt_global_sum, round alike on any number of ranks: use "     \
    "them "                                                                                        \
    "in place of each loop and its MPI_Allreduce. They cannot cure rounding outside the sums."

/* `runs` is the subject of a sentence about both, such as "2 and 4 ranks" or "The runs". */
rt_conclusion rt_conclude_divergence(const rt_divergence *divergence,
                                     const rt_divergence_facts *facts, const char *runs);

/* Whether the verdict was reached without rounding runs, and might change with some. */
bool rt_yardstick_would_help(const rt_divergence *divergence, const rt_divergence_facts *facts);

/* Adds the notes on how differences are measured, and on the sites that were set aside. */
void rt_note_divergence(const rt_divergence *divergence, rt_texts *notes);

#endif
