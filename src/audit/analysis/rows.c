/* The recorded rows of a top site: its real tree against them, and other trees on them. */
#include "audit/analysis/site_table.h"

#include "model/accuracy.h"
#include "model/best_tree.h"
#include "tree/families.h"

#include <inttypes.h>
#include <roundtree/exact.h>

/* Recovery holds several copies of a message, and a rank has 32 MB in all. */
#define MOST_RECOVERED_SLOTS ((size_t)1 << 19)

size_t rt_row_limit(size_t ranks) {
    return RT_MAX(RT_MIN((1U << 14) / ranks, 1024), 2 * RT_LEAST_ROWS);
}

static rt_status start_rows(rt_rows *rows, rt_view_set views) {
    rows->call = rt_call_of(views.of_rank[views.of_rank[0]->root]);
    rows->capacity = rt_row_limit(views.ranks);
    RT_TRY(RT_NEW(rows->members, views.ranks));
    RT_TRY(RT_NEW(rows->inputs, rows->capacity * views.ranks));
    RT_TRY(RT_NEW(rows->results, rows->capacity));
    RT_TRY(RT_NEW(rows->slots, rows->capacity));
    for (size_t rank = 0; rank < views.ranks; rank++)
        rows->members[rank] = views.of_rank[rank]->world_rank;
    return RT_OK;
}

/* Samples come in the order of a hash, so the first that come are a random choice. The worst sum
 * is always kept, as it is the one that the user asks about. */
rt_status rt_keep_rows(rt_site_table *table, rt_view_set views) {
    const rt_merged_site *entry = rt_site_table_find(table, views);
    if (!entry || !entry->rows || rt_variant_of(views) != entry->errors.worst.variant)
        return RT_OK;
    rt_rows *rows = entry->rows;
    if (!rows->members)
        RT_TRY(start_rows(rows, views));
    const rt_sample *first = views.of_rank[0];
    size_t leaves = rt_call_leaves(&rows->call);
    for (size_t slot = 0; slot < first->slots && (size_t)rows->call.ranks == views.ranks; slot++) {
        size_t reader = (size_t)rows->call.reader;
        while (reader < views.ranks && !rt_sample_has_result(views.of_rank[reader], slot))
            reader++;
        bool is_worst = rt_sample_key(first) == entry->errors.worst.sample_key &&
                        first->first_slot + slot == entry->errors.worst.slot;
        if (reader == views.ranks || (rows->count == rows->capacity && !is_worst))
            continue;
        size_t row = rows->count < rows->capacity ? rows->count++ : 0;
        rows->results[row] = views.of_rank[reader]->results[slot];
        rows->slots[row] = first->first_slot + slot;
        for (size_t leaf = 0; leaf < leaves; leaf++)
            rows->inputs[row * leaves + leaf] = views.of_rank[leaf]->inputs[slot];
    }
    return RT_OK;
}

static uint64_t element_of(const rt_rows *rows, size_t row) {
    return rows->slots[row] / rt_call_components(&rows->call);
}

/* A forest with an element for each row, and the tree that the row's own element has. */
static rt_status forest_of_rows(const rt_rows *rows, const rt_forest *vector, rt_forest **forest) {
    RT_TRY(rt_forest_new(forest));
    for (size_t row = 0; row < rows->count; row++)
        RT_TRY(rt_forest_append(*forest,
                                element_of(rows, row) < vector->elements
                                    ? rt_forest_run_at(vector, element_of(rows, row))->kind
                                    : UINT64_MAX,
                                1));
    for (size_t i = 0; i < (*forest)->kind_count; i++) {
        rt_kind *kind = &(*forest)->kinds[i];
        if (kind->label != UINT64_MAX && vector->kinds[kind->label].tree)
            RT_TRY(rt_tree_copy(vector->kinds[kind->label].tree, &kind->tree));
    }
    return RT_OK;
}

static rt_status ring_of_rows(const rt_rows *rows, uint32_t leaves, rt_forest **forest) {
    uint64_t elements = RT_MAX(rt_call_slots(&rows->call) / rt_call_components(&rows->call), 1);
    uint64_t least = elements / leaves;
    uint64_t in_longer_chunks = elements % leaves * (least + 1);
    RT_TRY(rt_forest_new(forest));
    for (size_t row = 0; row < rows->count; row++) {
        uint64_t element = element_of(rows, row) % elements;
        uint64_t chunk = element < in_longer_chunks
                             ? element / (least + 1)
                             : (element - elements % leaves) / RT_MAX(least, 1);
        RT_TRY(rt_forest_append(*forest, chunk, 1));
    }
    for (size_t i = 0; i < (*forest)->kind_count; i++) {
        RT_SCOPED_BUILDER builder = {0};
        RT_TRY(rt_builder_start(&builder, leaves));
        uint32_t start = (uint32_t)(*forest)->kinds[i].label;
        for (uint32_t step = 1, total = start; step < leaves; step++)
            total = rt_builder_add(&builder, total, (start + step) % leaves);
        RT_TRY(rt_builder_finish(&builder, &(*forest)->kinds[i].tree));
    }
    return RT_OK;
}

typedef struct study {
    const rt_rows *rows;
    rt_experiment experiment;
    size_t leaves;
    rt_tally *tally;
    rt_audited_site *result;
} study;

static rt_status measure_rms(const study *s, double *rms, const rt_forest *forest,
                             const double *observed) {
    memset(s->tally, 0, sizeof *s->tally);
    RT_TRY(rt_tally_trials(
        &(rt_trials){.experiment = &s->experiment,
                     .forest = forest,
                     .leaves = s->leaves,
                     .count = s->rows->count,
                     .observed = observed,
                     .correctly_rounded =
                         observed && s->result->recovered.correctly_rounded != RT_UNSET},
        s->tally));
    *rms = (double)sqrtl(rt_tally_mean_square(s->tally));
    return RT_OK;
}

static rt_status measure_rms_of_tree(const study *s, double *rms, const rt_tree *tree) {
    RT_OWNED_BY(rt_forest) *forest = NULL;
    RT_TRY(rt_forest_of_tree(tree, &forest));
    return measure_rms(s, rms, forest, NULL);
}

static rt_status try_alternatives(const study *s) {
    RT_OWNED_BY(rt_forest) *ring = NULL;
    RT_OWNED_BY(rt_tree) *binomial = NULL;
    RT_OWNED_BY(rt_tree) *doubling = NULL;
    RT_OWNED_BY(rt_tree) *best = NULL;
    RT_OWNED double *rounded = NULL;
    RT_TRY(ring_of_rows(s->rows, (uint32_t)s->leaves, &ring));
    RT_TRY(rt_tree_binomial(s->leaves, &binomial));
    RT_TRY(rt_tree_recursive_doubling(s->leaves, &doubling));
    RT_TRY(rt_best_tree(s->experiment.inputs, s->leaves, s->experiment.format, &best));
    RT_TRY(RT_NEW(rounded, s->rows->count));
    for (size_t row = 0; row < s->rows->count; row++)
        rounded[row] =
            rt_exact_sum(s->experiment.format, s->rows->inputs + row * s->leaves, s->leaves);
    RT_TRY(measure_rms(s, &s->result->ring_rms, ring, NULL));
    RT_TRY(measure_rms_of_tree(s, &s->result->binomial_rms, binomial));
    RT_TRY(measure_rms_of_tree(s, &s->result->recursive_doubling_rms, doubling));
    RT_TRY(measure_rms_of_tree(s, &s->result->best_tree_rms, best));
    RT_TRY(measure_rms(s, &s->result->exact_rms, NULL, rounded));
    RT_TRY(RT_NEW_RECORD(rt_tree_summary, s->result->best_tree));
    return rt_summarize_tree(best, s->result->best_tree);
}

/* The recovered tree is a claim about the job, so the job's own results must bear it out. */
static rt_status check_tree(const study *s) {
    RT_OWNED_BY(rt_forest) *vector = NULL;
    RT_OWNED_BY(rt_forest) *forest = NULL;
    rt_recovered *recovered = &s->result->recovered;
    if (recovered->forest.trees.count > 0) {
        RT_TRY(rt_forest_of_summary(&recovered->forest, &vector));
        RT_TRY(forest_of_rows(s->rows, vector, &forest));
        RT_TRY(rt_summarize_additions(vector, &s->experiment, NULL, &recovered->forest, NULL));
    }
    RT_TRY(measure_rms(s, &s->result->recorded_rms, forest, s->rows->results));
    if (s->tally->mismatched.count > 0 && recovered->verdict == RT_VERIFIED) {
        recovered->verdict = RT_UNRESOLVED;
        rt_add_note(&s->result->notes,
                    "The tree found at MPI_Finalize does not give %" PRIu64 " of %" PRIu64
                    " recorded results, so the job added otherwise.",
                    s->tally->mismatched.count, s->tally->compared);
        if (rt_blocking_form(s->rows->call.collective) == RT_REDUCE_SCATTER)
            rt_add_note(&s->result->notes,
                        "That tree is the one for equal shares; unequal shares can have another.");
    }
    /* The sample of a site that is called once is no less real, so it is predicted however small.
     */
    rt_accuracy accuracy;
    RT_TRY(rt_assess(&(rt_evidence){&s->experiment, forest, s->leaves, s->tally, NULL}, &accuracy));
    s->result->expected_cost = accuracy.expected_cost;
    s->result->predicted_rms = accuracy.predicted_rms;
    s->result->predicted_rms_constant_nu = accuracy.predicted_rms_constant_nu;
    rt_note_caveats(&s->result->notes,
                    forest ? accuracy.caveats &
                                 (RT_CAVEAT_EXACT_ADDITIONS | RT_CAVEAT_STAGNATION | RT_CAVEAT_BIAS)
                           : 0);
    return RT_OK;
}

/* A row is one string, which takes a third of the memory of an array and can hold a NaN. */
static rt_status save_rows(const study *s) {
    enum { LONGEST_NUMBER = 26 };
    RT_OWNED char *line = NULL;
    RT_TRY(RT_NEW(line, s->leaves * LONGEST_NUMBER));
    for (size_t row = 0; row < s->rows->count; row++) {
        char *end = line;
        for (size_t leaf = 0; leaf < s->leaves; leaf++)
            end += snprintf(end, LONGEST_NUMBER, "%s%.17g", leaf ? " " : "",
                            s->rows->inputs[row * s->leaves + leaf]);
        rt_add_text(&s->result->recorded, line);
    }
    return RT_OK;
}

static rt_status recover_tree(rt_source *source, const rt_rows *rows, rt_audited_site *result) {
    RT_SCOPED_RECORD(rt_findings, findings);
    RT_TRY(source->recover(source, &rows->call, rows->members, &findings));
    rt_add_notes(&result->notes, &findings.notes);
    result->recovered = findings.recovered;
    findings.recovered = rt_recovered_blank();
    return RT_OK;
}

rt_status rt_describe_rows(rt_source *source, const rt_merged_site *entry, bool bounded,
                           rt_audited_site *result) {
    const rt_rows *rows = entry->rows;
    if (!rows || rows->count == 0 || rt_call_leaves(&rows->call) == 0)
        return RT_OK;
    RT_OWNED_BY(rt_inputs) *inputs = NULL;
    RT_OWNED rt_tally *tally = NULL;
    size_t leaves = rt_call_leaves(&rows->call);
    RT_TRY(rt_inputs_from_data(rows->count, leaves, rows->inputs, &inputs));
    RT_TRY(RT_NEW(tally, 1));
    const study s = {
        rows, {.inputs = inputs, .format = rows->call.format, .threads = 1}, leaves, tally, result};
    result->count = rows->call.count;
    result->root = rows->call.root;
    result->in_place = rt_flag_of(rows->call.in_place);
    result->recorded_rows = rows->count;
    if (source->recover && (!bounded || rt_call_slots(&rows->call) <= MOST_RECOVERED_SLOTS))
        RT_TRY(recover_tree(source, rows, result));
    else if (source->recover)
        rt_add_note(&s.result->notes,
                    "Its message is too long to trace within the audit's memory; roundtree-mpi "
                    "analyze --count %d finds its tree.",
                    rows->call.count);
    RT_TRY(check_tree(&s));
    RT_TRY(try_alternatives(&s));
    return save_rows(&s);
}
