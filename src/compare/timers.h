/* Telling the sums of timings from the sums that make the answer.
 *
 * Many jobs sum their ranks' timers. Those inputs differ in every run, and would be reported as the
 * place where the runs part. What gives them away is that the other sums still agree: an input that
 * fed back into the computation would make most later sums differ too. */
#ifndef RT_COMPARE_TIMERS_H
#define RT_COMPARE_TIMERS_H

#include "compare/pairing.h"
#include "result/comparison.h"

/* Whether the site first differs in its inputs, and most of its calls differ. */
bool rt_looks_like_a_timer(const rt_diverging_site *tally);

/* Adds patterns for --ignore that would leave out the sites that look like timers. It adds none
 * unless the other sums mostly agree. `tallies` has one item for each of `sites`. */
void rt_suggest_ignores(const rt_sampled_sites *sites, const rt_diverging_site *tallies,
                        rt_texts *patterns);

#endif
