/* Whether a forced algorithm really ran. For the runner's leader.
 *
 * "Yes" needs evidence that tells the algorithm from all that it can fall back to: the library's
 * own word, or other additions on some rank. */
#ifndef RT_RECOVER_FALLBACK_H
#define RT_RECOVER_FALLBACK_H

#include "recover/available.h"
#include "result/recovery.h"

/* How the library's algorithms add at one call, as far as they have been traced. */
typedef struct rt_signature_cache {
    rt_runner *runner; /* the user sets these three, and zeroes the rest */
    const rt_call *call;
    const rt_available_algorithms *available;
    /* At the call's count and at a long one; 0 until known. The last is the library's own choice.
     */
    uint64_t signatures[RT_MAX_LIBRARY_ALGORITHMS + 1][2];
} rt_signature_cache;

/* Names the component and, if we or the user's settings force the algorithm, judges whether it ran.
 * Selects other algorithms on the way. */
rt_status rt_check_forcing(rt_signature_cache *cache, const rt_algorithm *algorithm,
                           rt_forcing *forcing, rt_texts *notes);

#endif
