/* Finds trees by probing MPI_SUM itself; model/probe_values.h shows how one probe works.
 *
 * A tree takes many probes, but every element of a vector is a sum of its own. So the elements
 * are first sorted into kinds that share a tree, and then each element of a kind carries a
 * different probe in the same call. */
#include "recover/extract.h"

#include "base/hash.h"
#include "model/probe_values.h"
#include "tree/probe.h"

enum {
    /* Two trees of three leaves agree on about 70% of random inputs, and larger ones on fewer. */
    FINGERPRINT_CALLS = 48,
    MOST_MARKS = 1 << 20,
};

/* Elements share a tree if they give the same bits whenever they get the same inputs. */
static rt_status group_elements(rt_runner *runner, const rt_call *call, rt_forest **forest) {
    size_t slots = rt_call_slots(call);
    RT_OWNED uint64_t *fingerprints = NULL;
    RT_TRY(RT_NEW(fingerprints, slots));
    rt_batch batch = {.call = *call, .pattern = RT_PATTERN_REPEATED};
    for (; slots > 1 && batch.first_call < FINGERPRINT_CALLS; batch.first_call += batch.calls) {
        batch.calls = RT_MIN(FINGERPRINT_CALLS - batch.first_call, rt_batch_limit(call));
        RT_TRY(rt_runner_run(runner, &batch, NULL));
        const double *sums = rt_runner_values(runner, &batch);
        for (size_t i = 0; i < batch.calls; i++)
            for (size_t slot = 0; slot < slots; slot++)
                fingerprints[slot] =
                    rt_mix(fingerprints[slot] ^ rt_comparable_bits(sums[i * slots + slot]));
    }
    return rt_forest_from_labels(fingerprints, slots, forest);
}

/* The search for one kind's tree. */
typedef struct search {
    rt_prober *prober;             /* NULL for a kind that is not kept */
    rt_probe *probes;              /* of this round */
    size_t count, asked, answered; /* how many it has, and how many were sent and came back */
} search;

/* The searches of all kinds, which share their calls. */
typedef struct probing {
    const rt_forest *forest;
    search *searches;
    rt_mark *marks;
} probing;

static void probing_clear(probing *c) {
    for (size_t i = 0; c->searches && i < c->forest->kind_count; i++)
        rt_prober_free(c->searches[i].prober);
    free(c->searches);
    free(c->marks);
}

/* Deals waiting probes to the elements of their kinds, in as many calls as the batch can hold. */
static void deal(probing *c, rt_batch *batch) {
    const rt_forest *forest = c->forest;
    batch->calls = batch->marks = 0;
    for (size_t call = 0; call == batch->calls && call < rt_batch_limit(&batch->call); call++) {
        for (size_t r = 0; r < forest->run_count; r++) {
            rt_run run = forest->runs[r];
            search *s = &c->searches[run.kind];
            for (size_t slot = run.first;
                 slot <= run.last && s->asked < s->count && batch->marks < MOST_MARKS; slot++) {
                rt_probe probe = s->probes[s->asked++];
                c->marks[batch->marks++] =
                    (rt_mark){(uint32_t)(call * forest->elements + slot), probe.pivot, probe.other};
                batch->calls = call + 1;
            }
        }
    }
}

/* Gives each search the answers to its probes. One that has them all starts its next round. */
static rt_status take_answers(probing *c, const rt_batch *batch, const double *sums) {
    for (size_t i = 0; i < batch->marks; i++) {
        uint32_t slot = c->marks[i].slot;
        search *s = &c->searches[rt_forest_run_at(c->forest, slot % c->forest->elements)->kind];
        s->probes[s->answered++].answer = rt_probe_answer(rt_call_leaves(&batch->call), sums[slot]);
        if (s->answered < s->count)
            continue;
        RT_TRY(rt_prober_advance(s->prober));
        s->count = rt_prober_round(s->prober, &s->probes);
        s->asked = s->answered = 0;
    }
    return RT_OK;
}

static rt_status find_trees(rt_runner *runner, const rt_call *call, size_t max_trees,
                            rt_forest *forest) {
    __attribute__((cleanup(probing_clear))) probing c = {.forest = forest};
    RT_TRY(RT_NEW(c.searches, forest->kind_count));
    RT_TRY(RT_NEW(c.marks, MOST_MARKS));
    for (size_t kind = 0; kind < forest->kind_count; kind++) {
        search *s = &c.searches[kind];
        if (!rt_forest_keeps(forest, kind, max_trees))
            continue;
        RT_TRY(rt_prober_new(rt_call_leaves(call), &s->prober));
        s->count = rt_prober_round(s->prober, &s->probes);
    }
    rt_batch batch = {.call = *call, .pattern = RT_PATTERN_PROBES};
    while (deal(&c, &batch), batch.marks > 0) {
        RT_TRY(rt_runner_run(runner, &batch, c.marks));
        RT_TRY(take_answers(&c, &batch, rt_runner_values(runner, &batch)));
    }
    for (size_t kind = 0; kind < forest->kind_count; kind++)
        if (c.searches[kind].prober)
            RT_TRY(rt_prober_tree(c.searches[kind].prober, &forest->kinds[kind].tree));
    return RT_OK;
}

rt_status rt_extract_by_probe(rt_runner *runner, const rt_call *call, size_t max_trees,
                              rt_forest **forest) {
    RT_REQUIRE_FIT(rt_format_can_count(call), "%s cannot count %d ranks exactly",
                   rt_format_name(call->format), call->ranks);
    RT_OWNED_BY(rt_forest) *found = NULL;
    RT_TRY(group_elements(runner, call, &found));
    RT_TRY(find_trees(runner, call, max_trees, found));
    *forest = RT_TAKE(found);
    return RT_OK;
}
