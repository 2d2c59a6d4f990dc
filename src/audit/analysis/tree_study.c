#include "audit/analysis/tree_study.h"

#include "model/accuracy.h"
#include "model/best_tree.h"
#include "tree/families.h"

#include <inttypes.h>
#include <roundtree/exact.h>

/* Recovery holds several copies of a message, and a rank has 32 MB in all. Its leader also replays
 * every rank's numbers, and the job should not wait long for that. */
#define MOST_RECOVERED_SLOTS ((size_t)1 << 19)
#define MOST_RECOVERED_VALUES ((size_t)1 << 25)

/* A prediction that is off by more than this factor gets a note. */
#define LARGE_MISS 5.0

static rt_status forest_of_rows(const rt_rows *rows, const rt_forest *vector, rt_forest **forest) {
    RT_OWNED uint64_t *elements = NULL;
    RT_TRY(RT_NEW(elements, rows->count));
    for (size_t row = 0; row < rows->count; row++)
        elements[row] = rt_row_element(rows, row);
    return rt_forest_select(vector, elements, rows->count, forest);
}

static rt_status ring_of_rows(const rt_rows *rows, uint32_t leaves, rt_forest **forest) {
    uint64_t elements = RT_MAX(rt_call_slots(&rows->call) / rt_call_components(&rows->call), 1);
    RT_TRY(rt_forest_new(forest));
    for (size_t row = 0; row < rows->count; row++)
        RT_TRY(rt_forest_append(
            *forest, rt_ring_chunk(leaves, elements, rt_row_element(rows, row) % elements), 1));
    for (size_t i = 0; i < (*forest)->kind_count; i++)
        RT_TRY(rt_tree_ring(leaves, (*forest)->kinds[i].label, &(*forest)->kinds[i].tree));
    return RT_OK;
}

typedef struct study {
    const rt_rows *rows;
    const double *results;
    rt_experiment experiment;
    size_t leaves;
    rt_tally *tally;
    rt_audited_site *result;
    rt_tree *best;
} study;

static void study_clear(study *s) {
    rt_tree_free(s->best);
}

/* The RMS error on the rows, of the `observed` results or else of the forest's. Given both, the
 * tally also counts the rows on which they differ. */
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

/* Keeps a copy if it is the best so far. */
static rt_status try_tree(study *s, const rt_tree *tree, double *rms) {
    RT_OWNED_BY(rt_forest) *forest = NULL;
    RT_TRY(rt_forest_of_tree(tree, &forest));
    RT_TRY(measure_rms(s, rms, forest, NULL));
    if (*rms >= s->result->best_tree_rms)
        return RT_OK;
    s->result->best_tree_rms = *rms;
    rt_tree_free(RT_TAKE(s->best));
    return rt_tree_copy(tree, &s->best);
}

/* A forest, with several trees for a vector's elements, can beat every single tree. Then there is
 * no best tree to name. */
static rt_status consider_forest(study *s, const rt_forest *forest, double rms) {
    if (!(rms < s->result->best_tree_rms))
        return RT_OK;
    s->result->best_tree_rms = rms;
    rt_tree_free(RT_TAKE(s->best));
    bool is_one_tree = forest && forest->kind_count == 1 && forest->kinds[0].tree;
    return is_one_tree ? rt_tree_copy(forest->kinds[0].tree, &s->best) : RT_OK;
}

/* The fitted tree is the best for the model, which on few rows another may beat by luck. */
static rt_status try_alternatives(study *s, const rt_forest *librarys) {
    rt_audited_site *result = s->result;
    RT_OWNED_BY(rt_forest) *ring = NULL;
    RT_OWNED_BY(rt_tree) *binomial = NULL;
    RT_OWNED_BY(rt_tree) *doubling = NULL;
    RT_OWNED_BY(rt_tree) *fitted = NULL;
    RT_OWNED double *rounded = NULL;
    double unused;
    RT_TRY(ring_of_rows(s->rows, (uint32_t)s->leaves, &ring));
    RT_TRY(rt_tree_binomial(s->leaves, &binomial));
    RT_TRY(rt_tree_recursive_doubling(s->leaves, &doubling));
    RT_TRY(rt_best_tree(s->experiment.inputs, s->leaves, s->experiment.format, &fitted));
    RT_TRY(RT_NEW(rounded, s->rows->count));
    for (size_t row = 0; row < s->rows->count; row++)
        rounded[row] =
            rt_exact_sum(s->experiment.format, rt_row_inputs(rt_row_at(s->rows, row)), s->leaves);
    RT_TRY(try_tree(s, fitted, &unused));
    RT_TRY(try_tree(s, binomial, &result->binomial_rms));
    RT_TRY(try_tree(s, doubling, &result->recursive_doubling_rms));
    RT_TRY(measure_rms(s, &result->ring_rms, ring, NULL));
    RT_TRY(consider_forest(s, ring, result->ring_rms));
    if (result->recovered.correctly_rounded == RT_UNSET)
        RT_TRY(consider_forest(s, result->recovered.verdict <= RT_UNCONFIRMED ? librarys : NULL,
                               result->recorded_rms));
    RT_TRY(measure_rms(s, &result->exact_rms, NULL, rounded));
    if (!s->best)
        return RT_OK;
    RT_TRY(RT_NEW_RECORD(rt_tree_summary, result->best_tree));
    return rt_summarize_tree(s->best, result->best_tree);
}

/* Whether some other tree gives other bits than the job got. Two leaves have no other tree. */
static rt_status could_refute(const study *s, bool *could) {
    enum { RIVALS = 24 };
    *could = s->leaves <= 2;
    for (uint64_t seed = 0; seed < RIVALS && !*could; seed++) {
        RT_OWNED_BY(rt_tree) *rival = NULL;
        RT_OWNED_BY(rt_forest) *forest = NULL;
        double unused;
        RT_TRY(rt_tree_random(s->leaves, seed, &rival));
        RT_TRY(rt_forest_of_tree(rival, &forest));
        RT_TRY(measure_rms(s, &unused, forest, s->results));
        *could = s->tally->mismatched.count > 0;
    }
    return RT_OK;
}

static void explain_prediction(const study *s, unsigned caveats) {
    rt_audited_site *result = s->result;
    double most = fmax(result->predicted_rms, result->predicted_rms_constant_nu);
    double least = fmin(result->predicted_rms, result->predicted_rms_constant_nu);
    bool too_high = most > LARGE_MISS * result->recorded_rms;
    bool too_low = LARGE_MISS * least < result->recorded_rms;
    if (!too_high && !too_low)
        return;
    caveats &= too_high ? RT_CAVEAT_EXACT_ADDITIONS | RT_CAVEAT_STAGNATION
                        : RT_CAVEAT_UNDERFLOW | RT_CAVEAT_STAGNATION | RT_CAVEAT_BIAS;
    rt_note_caveats(&result->notes, caveats);
    if (caveats == 0 && too_high)
        rt_add_note(
            &result->notes,
            "The prediction is far too high: it takes every addition to round at random, but "
            "on these rows the largest were exact or nearly so, or their errors cancelled.");
    if (caveats == 0 && too_low)
        rt_add_note(
            &result->notes,
            "The prediction is far too low: a few rows with large errors decide the measured "
            "figure, or the tree does not explain them.");
}

/* The recovered tree is a claim about the job, so the job's own results must bear it out. */
static rt_status check_tree(const study *s, const rt_forest *forest) {
    rt_recovered *recovered = &s->result->recovered;
    RT_TRY(measure_rms(s, &s->result->recorded_rms, forest, s->results));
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
    explain_prediction(s, accuracy.caveats);
    bool refutable = true;
    if (forest && recovered->verdict == RT_VERIFIED)
        RT_TRY(could_refute(s, &refutable));
    if (refutable)
        return RT_OK;
    recovered->verdict = RT_UNCONFIRMED;
    rt_add_note(&s->result->notes,
                "The library has this tree as MPI ends, but the recorded rows cannot show that the "
                "job had it too: every tree that was tried gives their results.");
    return RT_OK;
}

static rt_status recover_tree(const rt_rows *rows, rt_recoverer *recoverer, bool bounded,
                              rt_audited_site *result) {
    size_t slots = rt_call_slots(&rows->call);
    if (bounded && (slots > MOST_RECOVERED_SLOTS ||
                    slots * (size_t)rows->call.ranks > MOST_RECOVERED_VALUES)) {
        rt_add_note(
            &result->notes,
            "Its message is too long to trace within the audit's memory and time; roundtree-mpi "
            "analyze --count %d finds its tree.",
            rows->call.count);
        return RT_OK;
    }
    if (result->replaced_calls > 0 && result->replaced_calls < result->calls) {
        rt_add_note(&result->notes, "Only some of its calls were replaced, so it has no one tree.");
        return RT_OK;
    }
    RT_SCOPED_RECORD(rt_findings, findings);
    RT_TRY(recoverer->recover(recoverer, &rows->call, rows->members, result->replaced_calls > 0,
                              &findings));
    rt_add_notes(&result->notes, &findings.notes);
    result->recovered = findings.recovered;
    findings.recovered = rt_recovered_blank();
    return RT_OK;
}

static rt_status inputs_of(const rt_rows *rows, rt_inputs **inputs, double **results) {
    size_t leaves = rt_call_leaves(&rows->call);
    RT_OWNED double *table = NULL;
    RT_TRY(RT_NEW(table, rows->count * leaves));
    RT_TRY(RT_NEW(*results, rows->count));
    for (size_t row = 0; row < rows->count; row++) {
        memcpy(table + row * leaves, rt_row_inputs(rt_row_at(rows, row)), leaves * sizeof *table);
        (*results)[row] = rt_row_at(rows, row)->result;
    }
    return rt_inputs_from_data(rows->count, leaves, table, inputs);
}

rt_status rt_study_trees(const rt_rows *rows, rt_recoverer *recoverer, bool bounded,
                         rt_audited_site *result) {
    if (rows->count == 0)
        return RT_OK;
    RT_OWNED_BY(rt_inputs) *inputs = NULL;
    RT_OWNED double *results = NULL;
    RT_OWNED rt_tally *tally = NULL;
    RT_OWNED_BY(rt_forest) *vector = NULL;
    RT_OWNED_BY(rt_forest) *forest = NULL;
    RT_TRY(inputs_of(rows, &inputs, &results));
    RT_TRY(RT_NEW(tally, 1));
    __attribute__((cleanup(study_clear)))
    study s = {rows,
               results,
               {.inputs = inputs, .format = rows->call.format, .threads = 1},
               rt_call_leaves(&rows->call),
               tally,
               result,
               NULL};
    result->count = rows->call.count;
    result->root = rows->call.root;
    result->in_place = rt_flag_of(rows->call.in_place);
    result->recorded_rows = rows->count;
    if (recoverer)
        RT_TRY(recover_tree(rows, recoverer, bounded, result));
    if (result->recovered.forest.trees.count > 0) {
        RT_TRY(rt_forest_of_summary(&result->recovered.forest, &vector));
        RT_TRY(forest_of_rows(rows, vector, &forest));
        RT_TRY(
            rt_summarize_additions(vector, &s.experiment, NULL, &result->recovered.forest, NULL));
    }
    RT_TRY(check_tree(&s, forest));
    RT_TRY(try_alternatives(&s, forest));
    return rt_save_rows(rows, &result->recorded, &result->recorded_elements);
}
