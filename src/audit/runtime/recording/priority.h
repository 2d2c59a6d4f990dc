/* Choosing which calls to sample, alike on all ranks and without a message.
 *
 * A sum can be checked only if all its ranks have sampled it. So each call draws a random number U
 * in [0, 1) from what all its ranks know: its communicator's name, and its position among the calls
 * on that communicator. A call that follows n others at its site gets the priority U·n, and is
 * sampled if that is below a limit L. With the first limit, 128:
 *
 *     call             1 to 128    1,000    1,000,000
 *     chance, L/n      1           0.128    0.000128
 *
 * The samples thus reach over the whole run, and their number grows only as its logarithm. Ranks
 * that reach a call from different sites disagree on n, but still agree on the calls with the least
 * U. A rank whose spool is full lowers its L, and drops the samples that are above it. Under
 * --sample all, L is infinite.
 *
 * A long vector is sampled in pieces. Each further piece of a call has a higher priority, so the
 * first calls keep many pieces and the later ones mostly one. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_PRIORITY_H
#define RT_AUDIT_RUNTIME_RECORDING_PRIORITY_H

#include "audit/runtime/interception/communicators.h"
#include "base/hash.h"

/* Tells a call from all others on its communicator. A persistent call has one position for all its
 * starts, so those are counted too. */
static inline uint64_t rt_key_on_communicator(uint64_t position, uint64_t earlier_starts) {
    return rt_mix(position ^ earlier_starts * UINT64_C(0x9e3779b97f4a7c15) << 32);
}

/* The call's 64 random bits. Without the name, all short-lived communicators would draw alike. */
static inline uint64_t rt_draw_of(const rt_communicator *communicator, uint64_t key) {
    return key ^ communicator->name;
}

/* U·n for piece 0, and U·(n + 1)·(piece + 1)² for the others, where n is `earlier_calls`.
 * Piece 0 of a site's first call has the priority 0, so no limit ever drops it. */
static inline double rt_priority_of(uint64_t draw, uint64_t earlier_calls, uint64_t piece) {
    double uniform = (double)(int64_t)(draw >> 11) * 0x1p-53;
    return uniform * (double)(int64_t)(earlier_calls + (piece > 0)) *
           (double)((piece + 1) * (piece + 1));
}

#endif
