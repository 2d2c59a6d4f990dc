/* A tree is rebuilt in three steps:
 *
 * 1. A dictionary, which all the trees share, says what each token is: a leaf, or a record's
 *    result.
 * 2. A walk starts at the result's token. It looks up each token that it meets, and goes on to that
 *    record's two operands, until only leaves are left.
 * 3. The walk must have reached every leaf once. Its additions then make the tree. */
#include "tree/trace.h"

#include "base/hash.h"

#include <inttypes.h>

static uint64_t token_mask(rt_token_space space) {
    return UINT64_MAX >> (64 - space.bits);
}

/* An odd multiplier permutes the non-zero tokens, so no two leaves collide. */
uint64_t rt_leaf_token(rt_token_space space, size_t leaf) {
    return (leaf + 1) * (rt_mix(space.salt) | 1) & token_mask(space);
}

uint64_t rt_sum_token(rt_token_space space, uint64_t a, uint64_t b) {
    uint64_t token = rt_hash(rt_hash(space.salt, RT_MIN(a, b)), RT_MAX(a, b)) & token_mask(space);
    return token == RT_NO_TOKEN ? 1 : token;
}

static uint64_t record_digest(rt_record record) {
    return rt_hash(rt_hash(record.result, record.left), record.right);
}

rt_status rt_trace_add(rt_trace *trace, rt_record record) {
    record = (rt_record){record.result, RT_MIN(record.left, record.right),
                         RT_MAX(record.left, record.right)};
    size_t index;
    RT_TRY(RT_RESERVE(trace->records, trace->capacity, trace->count + 1));
    RT_TRY(rt_map_intern(&trace->seen, record_digest(record), &index));
    if (index == trace->count)
        trace->records[trace->count++] = record;
    return RT_OK;
}

void rt_trace_clear(rt_trace *trace) {
    free(trace->records);
    rt_map_clear(&trace->seen);
    *trace = (rt_trace){0};
}

uint64_t rt_trace_digest(const rt_trace *trace) {
    uint64_t digest = 0;
    for (size_t i = 0; i < trace->count; i++)
        digest += record_digest(trace->records[i]);
    return digest;
}

typedef struct meaning {
    const rt_record *record; /* the addition that made the token; NULL for a leaf */
    bool ambiguous;          /* two things have this token, which matters only if a walk meets it */
} meaning;

typedef struct dictionary {
    rt_map
        tokens; /* from a token to an index, which is the leaf's number if it is below `leaves` */
    size_t leaves;
    meaning *meanings; /* for each index */
} dictionary;

static void dictionary_clear(dictionary *d) {
    rt_map_clear(&d->tokens);
    free(d->meanings);
}

static rt_status dictionary_fill(dictionary *d, const rt_trace *joined,
                                 const uint64_t *leaf_tokens) {
    RT_TRY(RT_NEW(d->meanings, d->leaves + joined->count));
    size_t index;
    for (size_t leaf = 0; leaf < d->leaves; leaf++) {
        RT_TRY(rt_map_intern(&d->tokens, leaf_tokens[leaf], &index));
        RT_REQUIRE_FIT(index == leaf, "ranks %zu and %zu have the same leaf token", index, leaf);
    }
    for (size_t i = 0; i < joined->count; i++) {
        RT_TRY(rt_map_intern(&d->tokens, joined->records[i].result, &index));
        d->meanings[index].ambiguous = index < d->leaves || d->meanings[index].record;
        d->meanings[index].record = &joined->records[i];
    }
    return RT_OK;
}

/* A breadth-first walk from the root. A tree of k leaves has k - 1 additions, so the root gets the
 * number k - 2, and each addition that is found gets the next lower one. Operands thus come before
 * their sum, as rt_tree_from_additions needs. `records` is the walk's queue too, and running out of
 * numbers is what stops a walk round a loop. */
typedef struct walk {
    const dictionary *dictionary;
    const rt_record **records; /* of each addition found */
    bool *reached;             /* for each leaf */
    size_t unassigned;         /* additions 0 to unassigned − 1 are not found yet */
} walk;

/* Finds the node that a token stands for. An addition is queued, to have its operands visited. */
static rt_status visit(walk *w, uint64_t token, uint32_t *node) {
    const dictionary *d = w->dictionary;
    size_t index;
    RT_REQUIRE_FIT(rt_map_find(&d->tokens, token, &index),
                   "token %" PRIx64 " is no rank's input and no addition made it", token);
    RT_REQUIRE_FIT(!d->meanings[index].ambiguous, "token %" PRIx64 " has two meanings", token);
    if (index < d->leaves) {
        RT_REQUIRE_FIT(!w->reached[index], "the contribution of rank %zu is added twice", index);
        w->reached[index] = true;
        *node = (uint32_t)index;
        return RT_OK;
    }
    RT_REQUIRE_FIT(w->unassigned > 0, "%zu ranks take more than %zu additions, so some add twice",
                   d->leaves, d->leaves - 1);
    w->records[--w->unassigned] = d->meanings[index].record;
    *node = (uint32_t)(d->leaves + w->unassigned);
    return RT_OK;
}

static rt_status rebuild_tree(const dictionary *d, uint64_t root_token, rt_tree **tree) {
    RT_OWNED const rt_record **records = rt_allocate(d->leaves, sizeof(const rt_record *));
    RT_OWNED bool *reached = NULL;
    RT_OWNED rt_addition *additions = NULL;
    if (!records)
        return RT_FAILURE;
    RT_TRY(RT_NEW(reached, d->leaves));
    RT_TRY(RT_NEW(additions, d->leaves));
    walk w = {d, records, reached, d->leaves - 1};
    uint32_t root;
    RT_TRY(visit(&w, root_token, &root));
    for (size_t j = d->leaves - 1; j > w.unassigned; j--) {
        RT_TRY(visit(&w, records[j - 1]->left, &additions[j - 1].left));
        RT_TRY(visit(&w, records[j - 1]->right, &additions[j - 1].right));
    }
    for (size_t leaf = 0; leaf < d->leaves; leaf++)
        RT_REQUIRE_FIT(reached[leaf], "the contribution of rank %zu is missing", leaf);
    return rt_tree_from_additions(d->leaves, additions, tree);
}

rt_status rt_trace_rebuild(const rt_trace *joined, const uint64_t *leaf_tokens, size_t leaves,
                           const uint64_t *root_tokens, rt_forest *forest) {
    __attribute__((cleanup(dictionary_clear))) dictionary d = {.leaves = leaves};
    RT_TRY(dictionary_fill(&d, joined, leaf_tokens));
    for (size_t i = 0; i < forest->kind_count; i++) {
        rt_kind *kind = &forest->kinds[i];
        if (root_tokens[i] == RT_NO_TOKEN || kind->tree)
            continue;
        rt_status status = rebuild_tree(&d, root_tokens[i], &kind->tree);
        if (status != RT_OK)
            return RT_FAIL(status, "element %u: %s", kind->example, rt_last_error());
    }
    return RT_OK;
}
