/* Finding where two audited runs of one program part. It takes four steps, each in its own file:
 *
 *     pairing.c      which call of A stands for which call of B (restart.c may shift that)
 *     measuring.c    whether the calls of each pair differ, and by how much
 *     tallies.c      which sites differ at all (timers.c suggests those to ignore)
 *     divergence.c   whether rounding explains the differences */
#ifndef RT_COMPARE_AUDITS_H
#define RT_COMPARE_AUDITS_H

#include "compare/yardstick.h"

/* Fills in all of `comparison` but its sentences, which are rt_word_audit_comparison's. It fails if
 * the audits have sums, but none that can be compared. The yardstick may be NULL. */
rt_status rt_compare_audits(const rt_audit_result *a, const rt_audit_result *b,
                            const rt_yardstick *yardstick, rt_audit_comparison *comparison);

#endif
