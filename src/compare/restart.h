/* Pairing a job with its restart, which repeats the job's last calls under other call numbers.
 *
 *     A's calls at one site:   1  2  3  4  5  6  7
 *     B's calls there:                  1  2  3  4      the shift is 3
 *
 * Each site gets a shift of its own, which is found from the numbers that its calls summed. */
#ifndef RT_COMPARE_RESTART_H
#define RT_COMPARE_RESTART_H

#include "compare/pairing.h"

/* If one run starts with calls that the other makes later, this shifts the pairing to match, and
 * sets `evidence` to the site of A at which the most shifted calls agree in a row. Otherwise it
 * sets that to NULL, and leaves the pairing as it is. */
rt_status rt_align_restart(rt_pairing *pairing, const rt_sampled_site **evidence);

#endif
