/* Finds trees from the records of the tracing op, which adds tokens (see tree/trace.h).
 *
 * A first call traces every element, and elements whose results hold the same token share a
 * tree. Often that call's records suffice to rebuild the trees. If there are too many trees, or
 * short tokens collide, further calls trace one example element of each kind, a few kinds at a
 * time. */
#include "recover/extract.h"

#include "base/hash.h"
#include "recover/runner.h"
#include "recover/trace_op.h"

#include <time.h>

enum {
    SALTS = 24,      /* how many sets of tokens are tried, if those of under 64 bits collide */
    LABEL_SALTS = 3, /* how many 16-bit tokens make up the label of an element's tree */
};

static rt_batch token_batch(const rt_call *call, uint64_t salt) {
    return (rt_batch){.call = *call, .pattern = RT_PATTERN_TOKENS, .calls = 1, .salt = salt};
}

/* Groups the elements by the token of their result. */
static rt_status trace_all(rt_runner *runner, const rt_batch *batch, rt_forest **forest) {
    RT_TRY(rt_runner_run(runner, batch, NULL));
    size_t slots = rt_call_slots(&batch->call);
    size_t bytes = rt_formats[batch->call.format].bytes;
    RT_TRY(rt_forest_new(forest));
    for (size_t first = 0, run; first < slots; first += run) {
        run = rt_token_run(rt_runner_output(runner), first, slots, bytes);
        RT_TRY(
            rt_forest_append(*forest, rt_token_load(rt_runner_output(runner), first, bytes), run));
    }
    return RT_OK;
}

/* Sixteen bits cannot tell many trees apart, so the tokens of several salts label them together. */
static rt_status trace_all_with_short_tokens(rt_runner *runner, rt_batch batch,
                                             rt_forest **forest) {
    size_t slots = rt_call_slots(&batch.call);
    RT_OWNED uint64_t *labels = NULL;
    RT_TRY(RT_NEW(labels, slots));
    for (batch.salt = 0; batch.salt < LABEL_SALTS; batch.salt++) {
        RT_TRY(rt_runner_run(runner, &batch, NULL));
        for (size_t slot = 0; slot < slots; slot++)
            labels[slot] = labels[slot] << 16 | rt_token_load(rt_runner_output(runner), slot, 2);
    }
    return rt_forest_from_labels(labels, slots, forest);
}

/* Rebuilds the tree of each marked element's kind, from the traces of the batch just run. */
static rt_status rebuild(rt_runner *runner, const rt_batch *batch, const rt_mark *marks,
                         size_t count, rt_forest *forest) {
    const rt_call *call = &batch->call;
    size_t leaves = rt_call_leaves(call);
    RT_OWNED uint64_t *roots = NULL;
    RT_OWNED uint64_t *leaf_tokens = NULL;
    RT_SCOPED_TRACE joined = {0};
    RT_TRY(RT_NEW(roots, forest->kind_count));
    RT_TRY(RT_NEW(leaf_tokens, leaves));
    for (size_t i = 0; i < count; i++) {
        uint64_t token =
            rt_token_load(rt_runner_output(runner), marks[i].slot, rt_formats[call->format].bytes);
        RT_REQUIRE_FIT(token != RT_NO_TOKEN, "element %u: its result holds no token",
                       marks[i].slot);
        roots[rt_forest_run_at(forest, marks[i].slot)->kind] = token;
    }
    for (size_t leaf = 0; leaf < leaves; leaf++)
        leaf_tokens[leaf] = rt_leaf_token(rt_token_space_of(call, batch->salt), leaf);
    RT_TRY(rt_runner_collect_traces(runner, 0, call->ranks, &joined));
    return rt_trace_rebuild(&joined, leaf_tokens, leaves, roots, forest);
}

/* Traces the marked elements alone, so that the leader gets the records of their trees and no more.
 */
static rt_status trace_marked(rt_runner *runner, rt_batch batch, const rt_mark *marks, size_t count,
                              rt_forest *forest) {
    uint64_t salts = batch.call.format == RT_F64 ? 1 : SALTS;
    rt_status status = RT_NO_TREE;
    batch.marks = count;
    for (batch.salt = 1; batch.salt <= salts && status == RT_NO_TREE; batch.salt++) {
        RT_TRY(rt_runner_run(runner, &batch, marks));
        status = rebuild(runner, &batch, marks, count, forest);
    }
    return status;
}

static uint64_t latest_signature(const rt_runner *runner) {
    uint64_t signature = 0;
    for (int rank = 0; rank < rt_runner_rank_count(runner); rank++)
        signature = rt_hash(signature, rt_runner_replies(runner)[rank].digest);
    return signature;
}

rt_status rt_extract_by_trace(rt_runner *runner, const rt_call *call, size_t max_trees,
                              uint64_t stagger, uint64_t *signature, rt_forest **forest) {
    unsigned bits = rt_token_space_of(call, 0).bits;
    rt_batch batch = token_batch(call, 0);
    batch.stagger = stagger;
    RT_OWNED_BY(rt_forest) *found = NULL;
    RT_TRY(bits > 16 ? trace_all(runner, &batch, &found)
                     : trace_all_with_short_tokens(runner, batch, &found));
    if (signature)
        *signature = latest_signature(runner);

    RT_OWNED rt_mark *examples = NULL;
    RT_TRY(RT_NEW(examples, found->kind_count));
    size_t kept = 0;
    for (size_t kind = 0; kind < found->kind_count; kind++)
        if (rt_forest_keeps(found, kind, max_trees))
            examples[kept++].slot = found->kinds[kind].example;

    /* n tokens of b bits are likely distinct while n is below 2^(b/2); 2^20 bounds the memory. */
    size_t trees_at_once = RT_MAX(((size_t)1 << RT_MIN(bits / 2, 20)) / (size_t)call->ranks, 1);
    bool first_trace_serves = bits > 16 && kept == found->kind_count && kept <= trees_at_once;
    rt_status status =
        first_trace_serves ? rebuild(runner, &batch, examples, kept, found) : RT_NO_TREE;
    bool retry = status == RT_NO_TREE && (!first_trace_serves || bits < 64);
    for (size_t done = 0; retry && done < kept; done += trees_at_once)
        RT_TRY(status = trace_marked(runner, batch, examples + done,
                                     RT_MIN(kept - done, trees_at_once), found));
    RT_TRY(status);
    *forest = RT_TAKE(found);
    return RT_OK;
}

rt_status rt_trace_signature(rt_runner *runner, const rt_call *call, uint64_t stagger,
                             rt_trace_extra extra, uint64_t *signature) {
    rt_batch batch = token_batch(call, 0);
    batch.extra = extra;
    batch.stagger = stagger;
    RT_TRY(rt_runner_run(runner, &batch, NULL));
    *signature = latest_signature(runner);
    return RT_OK;
}

/* The leader writes every file, so the ranks need no shared file system. */
rt_status rt_save_traces(rt_runner *runner, const rt_call *call, rt_trace_header header,
                         const char *folder) {
    rt_batch batch = token_batch(call, 0);
    RT_OWNED_BY(rt_forest) *outputs = NULL;
    RT_TRY(rt_make_directory(folder));
    RT_TRY(trace_all(runner, &batch, &outputs));
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    header.run = rt_hash((uint64_t)now.tv_sec, (uint64_t)now.tv_nsec);
    header.ranks = (uint64_t)call->ranks;
    header.terms = rt_call_leaves(call);
    header.components = rt_call_components(call);
    for (int rank = 0; rank < call->ranks; rank++) {
        RT_SCOPED_TRACE own = {0};
        RT_TRY(rt_runner_collect_traces(runner, rank, rank + 1, &own));
        header.rank = (uint64_t)rank;
        header.leaf_token = rt_leaf_token(rt_token_space_of(call, batch.salt), header.rank);
        RT_TRY(rt_trace_file_write(
            folder, &(rt_trace_file){header, own.records, own.count, rank == 0 ? outputs : NULL}));
    }
    return RT_OK;
}
