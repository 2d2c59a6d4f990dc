/* The `diff` command. */
#include "conclusions/diff.h"
#include "cli/commands.h"
#include "cli/saved.h"
#include "compare/audits.h"
#include "compare/extrema.h"
#include "compare/overflows.h"
#include "compare/results.h"
#include "document/comparison.h"

/* A run that differs from A in more than its rounding would excuse anything. */
static rt_status add_rounding_run(const cli_job *job, const rt_audit_result *a, const char *path,
                                  rt_yardstick *yardstick) {
    RT_SCOPED_RECORD(rt_audit_result, run);
    RT_TRY(cli_read_audit(path, &run));
    RT_REQUIRE(run.environment && run.environment->replace &&
                   rt_rank_count_of(&run) == rt_rank_count_of(a),
               "%s must be an audit of A's job on as many ranks, under a --replace such as "
               "shuffle:1 or local:8:1",
               path);
    rt_keep_only_sums(&run);
    cli_ignore_sites(&job->options.ignore, &run, NULL);
    return rt_extend_yardstick(a, &run, yardstick);
}

static rt_status diff_audits(cli_job *job, const json_t *a, const json_t *b) {
    RT_SCOPED_RECORD(rt_audit_result, first);
    RT_SCOPED_RECORD(rt_audit_result, second);
    RT_SCOPED_AUDIT_COMPARISON(comparison);
    RT_TRY(rt_get_record(a, rt_audit_result_schema(), &first));
    RT_TRY(rt_get_record(b, rt_audit_result_schema(), &second));
    cli_ignore_sites(&job->options.ignore, &first, &comparison.document.notes);
    cli_ignore_sites(&job->options.ignore, &second, NULL);
    RT_SCOPED_RECORD(rt_call_path, extremum);
    RT_TRY(rt_find_lone_extremum(&first, &second, &extremum));
    rt_keep_only_sums(&first);
    rt_keep_only_sums(&second);
    RT_SCOPED_YARDSTICK(yardstick);
    for (size_t i = 0; i < job->options.yardstick.count; i++)
        RT_TRY_AT("--yardstick",
                  add_rounding_run(job, &first, job->options.yardstick.items[i], &yardstick));
    RT_TRY(rt_compare_audits(&first, &second, &yardstick, &comparison));
    RT_TRY(rt_compare_overflows(&first, &second, &comparison));
    RT_TRY(rt_heed_lone_extremum(&extremum, &comparison));
    job->finding = job->options.beyond_rounding
                       ? !rt_is_within_rounding(comparison.document.divergence)
                       : rt_audits_differ(&comparison);
    rt_word_audit_comparison(&comparison);
    rt_phrase again =
        rt_command_without_timers(cli_command_line("diff", &job->options).text, &comparison);
    if (again.text[0] && job->finding)
        rt_append(job->document, RT_KEY(commands), rt_json_text(again.text));
    return rt_describe(job->document, rt_diff_result_schema(), &comparison.document);
}

static rt_status diff_results(cli_job *job, const json_t *a, const json_t *b) {
    RT_SCOPED_SAVED_RUN first = {0};
    RT_SCOPED_SAVED_RUN second = {0};
    RT_SCOPED_RUN_COMPARISON comparison = {0};
    RT_REQUIRE(job->options.ignore.count == 0, "--ignore is for audits");
    RT_REQUIRE(!job->options.beyond_rounding, "--beyond-rounding is for audits");
    RT_REQUIRE(job->options.yardstick.count == 0, "--yardstick is for audits");
    RT_TRY(rt_get_saved_run(a, &first));
    RT_TRY(rt_get_saved_run(b, &second));
    RT_TRY(rt_compare_runs(&first, &second, &comparison));
    job->finding = rt_runs_differ(&comparison);
    return rt_describe_run_comparison(job->document, &comparison);
}

static rt_status diff(cli_job *job) {
    char **paths = job->options.operands;
    RT_OWNED_BY(json_t) *a = NULL;
    RT_OWNED_BY(json_t) *b = NULL;
    RT_TRY(cli_read_document(paths[0], &a));
    RT_TRY(cli_read_document(paths[1], &b));
    rt_put_text(job->document, RT_KEY(title),
                rt_phrase_of("From A, %s, to B, %s", paths[0], paths[1]).text);
    bool audits = rt_text_is(a, RT_KEY(command), "audit");
    RT_REQUIRE(audits == rt_text_is(b, RT_KEY(command), "audit"),
               "only one of %s and %s is an audit", paths[0], paths[1]);
    return audits ? diff_audits(job, a, b) : diff_results(job, a, b);
}

const cli_command cli_diff = {
    .name = "diff",
    .operands = "A B",
    .summary = "compare two saved results",
    .description =
        "Compares two saved results, such as from before and after an MPI upgrade: which "
        "trees changed, at which elements and message sizes, and how far the error moved. "
        "Of two audits it says whether the runs differ by rounding or by more, and names the first "
        "call that rounding does not explain, also across rank counts or a restart. Exits "
        "with 1 if they differ at all.",
    .example = "roundtree diff before.json after.json",
    .flags = "beyond-rounding yardstick ignore" CLI_OUTPUT_FLAGS,
    .least_operands = 2,
    .most_operands = 2,
    .run = diff,
};
