/* Shares trials among threads. Chunks depend on the problem alone and merge in order, so the bits
 * do not depend on the thread count. */
#include "model/trials.h"

#include "base/progress.h"

#ifdef _OPENMP
#include <omp.h>
#endif

enum {
    CHUNK_VALUES = 1 << 19, /* enough work to make merging a tally negligible */
    MAX_CHUNK_BLOCKS = 512,
    WINDOW = 64, /* chunks whose tallies are held at once */
};

static int requested_threads(const rt_experiment *experiment) {
#ifdef _OPENMP
    return experiment->threads > 0 ? experiment->threads : omp_get_max_threads();
#else
    (void)experiment;
    return 1;
#endif
}

static int thread_index(void) {
#ifdef _OPENMP
    return omp_get_thread_num();
#else
    return 0;
#endif
}

typedef struct thread_pool {
    int thread_count;
    rt_workspace workspaces[WINDOW];
} thread_pool;

static void thread_pool_clear(thread_pool *t) {
    for (int i = 0; i < t->thread_count; i++)
        rt_workspace_clear(&t->workspaces[i]);
}

rt_status rt_tally_trials(const rt_trials *trials, rt_tally *tally) {
    size_t terms = trials->leaves * rt_local_terms(trials->experiment);
    RT_TRY(rt_inputs_require_leaves(trials->experiment->inputs, terms));
    uint64_t first_block = trials->first / RT_LANES;
    uint64_t end_block = RT_CEIL_DIV(trials->first + trials->count, RT_LANES);
    uint64_t chunk_blocks = RT_MIN(CHUNK_VALUES / (terms * RT_LANES) + 1, MAX_CHUNK_BLOCKS);
    uint64_t chunks = RT_CEIL_DIV(end_block - first_block, chunk_blocks);
    if (chunks == 0)
        return RT_OK;

    /* Large trees get fewer threads, which keeps all the workspaces within 8 GiB. */
    uint64_t window = RT_MIN(chunks, WINDOW);
    uint64_t useful = RT_MIN(window, 4 * RT_MAX_REPLAY_LEAVES / terms + 1);
    __attribute__((cleanup(thread_pool_clear)))
    thread_pool t = {.thread_count = RT_MIN(requested_threads(trials->experiment), (int)useful)};
    for (int i = 0; i < t.thread_count; i++)
        RT_TRY(rt_workspace_start(&t.workspaces[i], trials->experiment, trials->leaves));
    RT_OWNED rt_tally *parts = NULL;
    RT_TRY(RT_NEW(parts, window));

    for (uint64_t done = 0; done < chunks; done += window) {
        uint64_t count = RT_MIN(chunks - done, window);
#pragma omp parallel for num_threads(t.thread_count) schedule(dynamic)
        for (uint64_t i = 0; i < count; i++) {
            uint64_t block = first_block + (done + i) * chunk_blocks;
            memset(&parts[i], 0, sizeof parts[i]);
            rt_tally_blocks(trials, &t.workspaces[thread_index()], block,
                            RT_MIN(block + chunk_blocks, end_block), &parts[i]);
        }
        for (uint64_t i = 0; i < count; i++)
            rt_tally_merge(tally, &parts[i]);
        if (!trials->observed)
            rt_progress((double)(done + count), (double)chunks);
    }
    return RT_OK;
}
