/* Finds out whether a forced algorithm really ran. Only the runner's leader calls this.
 *
 * A library silently runs another algorithm, its fallback, when the forced one does not suit the
 * call. Open MPI's ring, for example, falls back to recursive doubling on a short vector. So
 * "yes" needs evidence that tells the algorithm from each of its fallbacks: either the library
 * says so, or some rank makes other additions than it does under them. */
#ifndef RT_RECOVER_FALLBACK_H
#define RT_RECOVER_FALLBACK_H

#include "recover/available.h"
#include "result/recovery.h"

/* The signatures (see extract.h) of the library's algorithms on one call. Each is traced when it
 * is first needed. The caller sets the first three members and zeroes the rest. */
typedef struct rt_signature_cache {
    rt_runner *runner;
    const rt_call *call;
    const rt_available_algorithms *available;
    /* Each available algorithm has two: at the call's element count, and on a long vector. After
     * them come those of the library's own choice. An unknown one is 0. */
    uint64_t signatures[RT_MAX_LIBRARY_ALGORITHMS + 1][2];
} rt_signature_cache;

/* Sets the component in `forcing`. If we or the user's settings force the algorithm, it also
 * judges whether that ran, and adds a note unless the answer is yes. This changes the runner's
 * selected algorithm. */
rt_status rt_check_forcing(rt_signature_cache *cache, const rt_algorithm *algorithm,
                           rt_forcing *forcing, rt_texts *notes);

#endif
