/* Whether a forced algorithm really ran, as far as the traces show. For the runner's leader. */
#ifndef RT_RECOVER_FALLBACK_H
#define RT_RECOVER_FALLBACK_H

#include "mpi/library.h"
#include "recover/runner.h"
#include "result/recovery.h"

/* How each of the library's algorithms behaves at one call. Zero-initialise it. */
typedef struct rt_survey {
    bool done;
    rt_library_algorithms algorithms;
    uint64_t here[RT_MAX_LIBRARY_ALGORITHMS];      /* signatures at the call's count */
    uint64_t at_length[RT_MAX_LIBRARY_ALGORITHMS]; /* and at a long one */
} rt_survey;

/* For an algorithm forced by us or by the user's settings, sets `forced` and `forced_ran` and, if
 * another ran, `fell_back_to`. Selects other algorithms on the way. */
rt_status rt_check_forcing(rt_runner *runner, const rt_call *call, const rt_algorithm *algorithm,
                           rt_survey *survey, rt_analyzed *result);

#endif
