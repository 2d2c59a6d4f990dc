#include "foreign/documents.h"

#include "conclusions/analyze.h"
#include "model/trials.h"
#include "recover/examination.h"
#include "recover/size_map.h"
#include "report/formats.h"

#include <inttypes.h>

/* A time limit would stop the ranks at different calls, so the number of measured sums is fixed. */
enum {
    MOST_TREES = 64,
    LEAST_MEASURED_SUMS = 1024,
    MEASURED_CALLS = 32,
    MOST_MEASURED_SUMS = 20480
};

static rt_status write_to_text(rt_writer *writer, const rt_view *view, char **text) {
    size_t length;
    FILE *out = open_memstream(text, &length);
    if (!out)
        return RT_FAIL(RT_FAILURE, "out of memory");
    rt_status status = writer(out, view);
    if (fclose(out) != 0)
        return RT_FAIL(RT_FAILURE, "out of memory");
    return status;
}

static rt_status with_message(rt_status status, char **text) {
    if (status != RT_OK) {
        free(*text);
        *text = strdup(rt_last_error());
    }
    return status;
}

/* The caller has put in the title. */
static rt_status finish(json_t *document, const rt_analysis_result *outcome,
                        const rt_conclusion *conclusion, rt_format format, char **text) {
    rt_put_text(rt_get(document, RT_KEY(environment)), RT_KEY(type), rt_format_name(format));
    RT_TRY(rt_describe(document, rt_analysis_result_schema(), outcome));
    if (outcome->results.items[0].count == 0) /* One sum has no vector, as in `measure`. */
        json_object_del(json_array_get(rt_get(document, RT_KEY(results)), 0), RT_KEY(count));
    rt_describe_conclusion(document, conclusion);
    return write_to_text(rt_write_json, &(rt_view){.document = document}, text);
}

static rt_status summarize_found(const rt_found *found, rt_format format, rt_analyzed *result) {
    static const rt_verdict verdicts[] = {[RT_FOUND_VERIFIED] = RT_VERIFIED,
                                          [RT_FOUND_UNRESOLVED] = RT_UNRESOLVED,
                                          [RT_FOUND_NONDETERMINISTIC] = RT_NONDETERMINISTIC,
                                          [RT_FOUND_WRONG_RESULT] = RT_WRONG_RESULT};
    const rt_experiment experiment = rt_standard_experiment(format);
    rt_forest_summary *summary = &result->recovered.forest;
    RT_OWNED_BY(rt_forest) *forest = NULL;
    result->calls = found->calls;
    result->recovered.verdict = verdicts[found->verdict];
    if (found->tree) {
        result->recovered.extraction = RT_EXTRACT_PROBE;
        RT_TRY(rt_forest_of_tree(found->tree, &forest));
        RT_TRY(rt_summarize_forest(forest, 1, summary, &result->notes));
        RT_TRY(rt_summarize_additions(forest, &experiment, NULL, summary, NULL));
    }
    /* That caveat asks for more trials, which cannot be had here. */
    rt_accuracy accuracy = found->accuracy;
    accuracy.caveats &= ~(unsigned)RT_CAVEAT_FEW_TRIALS;
    rt_summarize_accuracy(&experiment, &accuracy, summary->threshold, &result->accuracy,
                          &result->notes);
    if (accuracy.trials > 0)
        rt_add_note(&result->notes,
                    "The error was measured on only %" PRIu64 " sums, so it is rough.",
                    accuracy.trials);
    return RT_OK;
}

static void found_clear(rt_found *found) {
    rt_tree_free(found->tree);
}

static rt_status find_tree(rt_sums_function *sum, const char *name, size_t leaves, rt_format format,
                           size_t most_sums, char **text) {
    RT_OWNED_BY(json_t) *document = rt_document_new("analyze");
    RT_SCOPED_RECORD(rt_analysis_result, outcome);
    rt_analyzed *result;
    __attribute__((cleanup(found_clear))) rt_found found = {0};
    RT_REQUIRE(leaves >= 1 && leaves <= RT_MAX_SAVED_LEAVES,
               "a tree can be found for 1 to %zu numbers, and not for %zu", RT_MAX_SAVED_LEAVES,
               leaves);
    RT_TRY(rt_find_tree_batched(sum, NULL, leaves, format, most_sums, &found));
    RT_TRY(RT_APPEND_RECORD(rt_analyzed, outcome.results, result));
    rt_set_text(&result->name, name);
    result->leaves = leaves;
    RT_TRY(summarize_found(&found, format, result));
    rt_put_text(document, RT_KEY(title),
                rt_phrase_of("The tree and the RMS error of %.200s, on %zu x %s of normal:0,1",
                             name, leaves, rt_format_name(format))
                    .text);
    rt_conclusion conclusion = rt_conclude_function(result, format);
    return finish(document, &outcome, &conclusion, format, text);
}

rt_status rt_python_find_tree(rt_sums_function *sum, const char *name, size_t leaves,
                              rt_format format, size_t most_sums, char **text) {
    return with_message(find_tree(sum, name, leaves, format, most_sums, text), text);
}

static rt_status describe_analysis(const rt_examination *asked, const rt_analysis_result *outcome,
                                   unsigned caveats, char **text) {
    const rt_call *call = &asked->call;
    RT_OWNED_BY(json_t) *document = rt_document_new("analyze");
    RT_SCOPED_TEXTS answers = {0};
    json_t *environment = rt_get(document, RT_KEY(environment));
    size_t bytes = rt_call_element_bytes(call);
    rt_phrase sizes = rt_phrase_of("%zu:%zu", (size_t)asked->first_element_count * bytes,
                                   (size_t)asked->last_element_count * bytes);
    rt_conclusion conclusion;
    RT_TRY(rt_conclude_analysis(outcome, &caveats, &conclusion));
    rt_answer_questions(outcome, call, asked->last_element_count > 0 ? sizes.text : NULL, &answers);
    rt_describe_texts(document, RT_KEY(answers), &answers);
    rt_put_count(environment, RT_KEY(ranks), (uint64_t)call->ranks);
    rt_put_count(environment, RT_KEY(count), (uint64_t)call->count);
    rt_put_text(document, RT_KEY(title),
                rt_phrase_of("RMS error of %.200s: %d x %s of normal:0,1 on %d ranks",
                             outcome->results.items[0].name, call->count, rt_call_type_name(call),
                             call->ranks)
                    .text);
    return finish(document, outcome, &conclusion, call->format, text);
}

static rt_status analyze(const rt_foreign_allreduce *subject, char **text) {
    size_t most = RT_MAX_MESSAGE_BYTES / rt_formats[subject->format].bytes;
    RT_REQUIRE(subject->count >= 1 && (size_t)subject->count <= most,
               "count must be from 1 to %zu, and not %d", most, subject->count);
    RT_REQUIRE(subject->longest >= 1, "longest must be at least 1, and not %d", subject->longest);
    RT_REQUIRE(subject->first_count <= subject->last_count &&
                   (subject->first_count >= 1 || subject->last_count == 0) &&
                   (size_t)subject->last_count <= most,
               "the lengths to map must rise, within 1 to %zu elements, and not go from %d to %d",
               most, subject->first_count, subject->last_count);
    rt_experiment experiment = rt_standard_experiment(subject->format);
    experiment.trials = RT_MIN(
        RT_MAX((uint64_t)subject->count * MEASURED_CALLS, LEAST_MEASURED_SUMS), MOST_MEASURED_SUMS);
    const rt_examination asked = {.call = {.collective = RT_ALLREDUCE,
                                           .format = subject->format,
                                           .ranks = subject->ranks,
                                           .count = subject->count},
                                  .method = {RT_EXTRACT_PROBE, MOST_TREES},
                                  .experiment = &experiment,
                                  .first_element_count = subject->first_count,
                                  .last_element_count = subject->last_count,
                                  .longest_element_count = subject->longest};
    RT_SCOPED_FOREIGN_RUNNER runner = {.name = subject->name,
                                       .allreduce = subject->allreduce,
                                       .rank = subject->rank,
                                       .ranks = subject->ranks,
                                       .experiment = &experiment};
    RT_SCOPED_RECORD(rt_analysis_result, outcome);
    RT_SCOPED_RECOVERY recovery = {0};
    rt_analyzed *result;
    rt_verdict worst = RT_VERIFIED;
    unsigned caveats = 0;
    RT_TRY(rt_foreign_runner_start(&runner));
    RT_TRY(RT_APPEND_RECORD(rt_analyzed, outcome.results, result));
    RT_TRY(rt_examine(&runner, &asked, result, &recovery, &caveats, &worst));
    result->calls = runner.calls;
    if (worst == RT_WRONG_RESULT) /* Python has no exit status to tell of one in the map. */
        result->recovered.verdict = worst;
    return describe_analysis(&asked, &outcome, caveats, text);
}

rt_status rt_python_analyze(const rt_foreign_allreduce *subject, char **text) {
    return with_message(analyze(subject, text), text);
}

static rt_status report(const char *json, bool as_html, char **text) {
    RT_OWNED_BY(json_t) *document = NULL;
    RT_TRY(rt_document_parse(json, &document));
    return write_to_text(as_html ? rt_write_html : rt_write_text,
                         &(rt_view){.document = document, .takes_no_flags = true}, text);
}

rt_status rt_python_report(const char *json, bool as_html, char **text) {
    return with_message(report(json, as_html, text), text);
}

void rt_python_free(char *text) {
    free(text);
}
