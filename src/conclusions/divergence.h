/* What `diff` and `sensitivity` say of the question: rounding, or more? */
#ifndef RT_CONCLUSIONS_DIVERGENCE_H
#define RT_CONCLUSIONS_DIVERGENCE_H

#include "conclusions/conclusion.h"
#include "result/divergence.h"

/* The cure where the ranks' own loops round in another way. */
#define RT_POINTER_TO_GLOBAL_SUMS                                                                  \
    "Sums that roundtree's rt_global_sum makes in place of a loop and MPI_Allreduce have the "     \
    "same "                                                                                        \
    "bits on any number of ranks or threads, if their terms do; see docs/exact.md."

/* `runs` is the subject of a sentence about both, such as "2 and 4 ranks" or "The runs". */
rt_conclusion rt_conclude_divergence(const rt_divergence *divergence,
                                     const rt_divergence_facts *facts, const char *runs);

/* Adds the notes on how differences are measured, and on the sites that were set aside. */
void rt_note_divergence(const rt_divergence *divergence, rt_texts *notes);

#endif
