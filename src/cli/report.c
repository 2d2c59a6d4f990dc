/* The `report` command, and the reading of saved results. */
#include "audit/analysis/spools.h"
#include "cli/commands.h"

#include <unistd.h>

static rt_status read_document(const char *path, json_t **document) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY(rt_read_file(path, &bytes));
    RT_TRY(rt_decode_text(&bytes));
    return rt_document_parse(bytes.data, document);
}

rt_status cli_read_document(const char *path, json_t **document) {
    rt_spool_path spools;
    snprintf(spools.text, sizeof spools.text, "%.4095s%s", path,
             rt_is_directory(path) ? "" : RT_SPOOL_SUFFIX);
    if (!rt_is_directory(spools.text) || (!rt_is_directory(path) && access(path, F_OK) == 0)) {
        RT_TRY_AT(rt_input_name(path), read_document(path, document));
        return RT_OK;
    }
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_review_spools((const char *[]){spools.text}, 1, &audit));
    return rt_document_of_audit(&audit, document);
}

rt_status cli_read_audit(const char *path, rt_audit_result *audit) {
    RT_OWNED_BY(json_t) *document = NULL;
    RT_TRY(cli_read_document(path, &document));
    RT_REQUIRE(rt_text_is(document, RT_KEY(command), "audit"),
               "%s: is not an audit, but a result of %s", path,
               rt_get_text(document, RT_KEY(command)));
    return rt_get_record(document, rt_audit_result_schema(), audit);
}

static bool passes_limit(const json_t *result, double ulps) {
    static const char *const counts[] = {RT_KEY(nan_sums),   RT_KEY(infinite_sums),
                                         RT_KEY(nan_trials), RT_KEY(infinite_trials),
                                         RT_KEY(nan_inputs), RT_KEY(infinite_inputs)};
    bool passes = rt_get_number(result, RT_KEY(max_ulps)) > ulps ||
                  rt_get(result, RT_KEY(first_not_finite)) ||
                  json_is_null(rt_get(result, RT_KEY(error)));
    for (size_t i = 0; i < RT_LENGTH(counts); i++)
        passes |= rt_get_number(result, counts[i]) > 0;
    return passes;
}

static rt_status report(cli_job *job) {
    json_t *saved;
    RT_TRY(cli_read_document(job->options.operands[0], &saved));
    json_decref(job->document);
    job->document = saved;
    double limit = job->options.fail_above_ulps;
    bool measured = rt_text_is(saved, RT_KEY(command), "audit");
    RT_EACH (result, rt_get(saved, RT_KEY(results)))
        measured |= rt_get(result, RT_KEY(max_ulps)) || passes_limit(result, INFINITY);
    RT_REQUIRE(isnan(limit) || measured,
               "--fail-above-ulps: a result of %s has no measured error to check",
               rt_get_text(saved, RT_KEY(command)));
    RT_EACH (result, rt_get(saved, RT_KEY(results))) {
        if (isnan(limit) || !passes_limit(result, limit))
            continue;
        job->finding = true;
        rt_note(result, "Fails --fail-above-ulps %g.", limit);
    }
    return RT_OK;
}

const cli_command cli_report = {
    .name = "report",
    .operands = "FILE",
    .summary = "show an audit or any saved result",
    .description =
        "Shows an audit, worst call site first, or any saved JSON result, or turns it into "
        "another format. For a job that was killed, name the audit file that it would have "
        "written.",
    .example = "roundtree report roundtree.audit --fail-above-ulps 1000",
    .flags = "fail-above-ulps" CLI_TREE_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = 1,
    .run = report,
};
