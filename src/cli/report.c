/* The `report` command, and its gates: the flags that turn a finding into exit status 1. */
#include "audit/analysis/forecast.h"
#include "cli/commands.h"
#include "cli/saved.h"
#include "conclusions/audit.h"

/* A NaN or an infinity fails any limit. The result may be of any command. */
static bool has_not_finite(const json_t *result) {
    static const char *const counters[] = {RT_KEY(nan_sums),   RT_KEY(infinite_sums),
                                           RT_KEY(nan_trials), RT_KEY(infinite_trials),
                                           RT_KEY(nan_inputs), RT_KEY(infinite_inputs)};
    for (size_t i = 0; i < RT_LENGTH(counters); i++)
        if (rt_get_number(result, counters[i]) > 0)
            return true;
    return rt_get(result, RT_KEY(first_not_finite)) || json_is_null(rt_get(result, RT_KEY(error)));
}

static rt_status limit_ulps(cli_job *job, rt_ulps_gate *gate) {
    enum { LONGEST_SITE_LIST = 60 };
    double limit = job->options.fail_above_ulps;
    bool measured = rt_text_is(job->document, RT_KEY(command), "audit");
    RT_EACH (result, rt_get(job->document, RT_KEY(results))) {
        bool fails = has_not_finite(result) || rt_get_number(result, RT_KEY(max_ulps)) > limit;
        measured |= fails || rt_get(result, RT_KEY(max_ulps));
        if (!fails)
            continue;
        gate->failures++;
        rt_note(result, "Fails --fail-above-ulps %g.", limit);
        if (strlen(gate->first_sites.text) < LONGEST_SITE_LIST)
            rt_phrase_list(&gate->first_sites,
                           rt_phrase_of("%.0f", rt_get_number(result, RT_KEY(site))).text);
    }
    RT_REQUIRE(measured, "--fail-above-ulps: a result of %s has no measured error to check",
               rt_get_text(job->document, RT_KEY(command)));
    job->finding |= gate->failures > 0;
    return RT_OK;
}

/* An incomplete audit fails too if it lacks ranks, or if the user had asked for every call. */
static rt_status limit_ulps_of_audit(cli_job *job, const rt_audit_result *audit) {
    rt_ulps_gate gate = {.limit = job->options.fail_above_ulps};
    RT_TRY(limit_ulps(job, &gate));
    gate.wanted_all = audit->environment && audit->environment->sample &&
                      strcmp(audit->environment->sample, "all") == 0;
    if (gate.wanted_all || audit->missing_ranks.count > 0)
        gate.shortfall = rt_audit_shortfall(audit);
    job->finding |= gate.shortfall != NULL;
    rt_add_text(&job->remarks, rt_ulps_remark(&gate).text);
    return RT_OK;
}

static void check(cli_job *job, const rt_audit_result *audit) {
    rt_check_gate gate = {.is_out_of_step = audit->out_of_step,
                          .shortfall = rt_audit_shortfall(audit)};
    for (size_t i = 0; i < audit->results.count; i++) {
        rt_cause_class class = rt_cause_info_of(audit->results.items[i].cause)->class;
        gate.faults += class == RT_CLASS_FAULT;
        gate.suspects += class == RT_CLASS_SUSPECT;
        gate.unknown += class == RT_CLASS_UNKNOWN;
    }
    job->finding |= gate.is_out_of_step || gate.faults > 0 || gate.unknown > 0 || gate.shortfall;
    rt_add_text(&job->remarks, rt_check_remark(&gate).text);
}

static void suggest_next(cli_job *job, const rt_audit_result *audit) {
    const cli_options *options = &job->options;
    rt_phrase again = cli_command_line("report", options);
    const rt_report_request request = {.command_line = again.text,
                                       .audit_path = options->operands[0],
                                       .forecast_ranks = options->forecast,
                                       .has_details = options->details};
    rt_suggest_after_audit(audit, &request, &job->next_commands);
}

/* Brings the document in line with an audit that --ignore has cut down. The remaining sites keep
 * their own JSON objects, so that keys of a later release survive. */
static void keep_sites(json_t *document, const rt_audit_result *audit) {
    RT_OWNED_BY(json_t) *rest = json_object();
    json_t *kept = json_array();
    RT_EACH (result, rt_get(document, RT_KEY(results))) {
        size_t next = json_array_size(kept);
        if (next < audit->results.count &&
            rt_get_number(result, RT_KEY(site)) == (double)audit->results.items[next].site)
            json_array_append(kept, result);
    }
    rt_audit_result others = *audit;
    others.results.count = 0;
    others.environment = NULL;
    rt_put_record(rest, rt_audit_result_schema(), &others);
    json_object_update(document, rest);
    json_object_set_new(document, RT_KEY(results), kept);
}

static rt_status add_forecast(json_t *document, rt_audit_result *audit, uint64_t ranks) {
    static const char *const keys[] = {RT_KEY(forecast), RT_KEY(forecast_note)};
    RT_TRY(rt_forecast_audit(audit, ranks));
    for (size_t i = 0; i < audit->results.count; i++) {
        RT_OWNED_BY(json_t) *site = json_object();
        json_t *saved = json_array_get(rt_get(document, RT_KEY(results)), i);
        rt_put_record(site, rt_audited_site_schema(), &audit->results.items[i]);
        for (size_t k = 0; k < RT_LENGTH(keys); k++)
            if (json_object_set(saved, keys[k], rt_get(site, keys[k])) != 0)
                json_object_del(saved, keys[k]);
    }
    json_object_del(document, RT_KEY(forecast_notes));
    for (size_t i = 0; i < audit->forecast_notes.count; i++)
        rt_append(document, RT_KEY(forecast_notes), rt_json_text(audit->forecast_notes.items[i]));
    return RT_OK;
}

static rt_status report_audit(cli_job *job) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_get_record(job->document, rt_audit_result_schema(), &audit));
    if (job->options.ignore.count > 0) {
        cli_ignore_sites(&job->options.ignore, &audit, &job->remarks);
        rt_conclude_audit(&audit);
        keep_sites(job->document, &audit);
    }
    if (job->options.forecast)
        RT_TRY(add_forecast(job->document, &audit, job->options.forecast));
    rt_phrase advice = rt_remark_on_changing_results(&audit);
    if (advice.text[0])
        rt_add_text(&job->remarks, advice.text);
    if (job->options.check)
        check(job, &audit);
    if (!isnan(job->options.fail_above_ulps))
        RT_TRY(limit_ulps_of_audit(job, &audit));
    suggest_next(job, &audit);
    return rt_records_status();
}

/* A given flag that only an audit can serve, or NULL. */
static const char *flag_for_audits(const cli_options *options) {
    if (options->check)
        return "--check";
    if (options->forecast)
        return "--forecast";
    return options->ignore.count > 0 ? "--ignore" : NULL;
}

static rt_status report(cli_job *job) {
    const cli_options *options = &job->options;
    json_t *saved;
    RT_TRY(options->operand_count == 1 ? cli_read_document(options->operands[0], &saved)
                                       : cli_read_spools((const char *const *)options->operands,
                                                         options->operand_count, &saved));
    json_decref(job->document);
    job->document = saved;
    if (rt_text_is(saved, RT_KEY(command), "audit"))
        return report_audit(job);
    RT_REQUIRE(!flag_for_audits(options), "%s is for audits, and %s is a result of %s",
               flag_for_audits(options), options->operands[0], rt_get_text(saved, RT_KEY(command)));
    return isnan(options->fail_above_ulps) ? RT_OK : limit_ulps(job, &(rt_ulps_gate){0});
}

const cli_command cli_report = {
    .name = "report",
    .operands = "FILE...",
    .summary = "show an audit or any saved result",
    .description =
        "Shows an audit on one screen, or any saved JSON result, or turns it into another format. "
        "For a job that was killed, name the audit file that it would have written, or the spools "
        "and folders of spools that you gathered from its hosts.",
    .example = "roundtree report roundtree.audit --check",
    .flags = "details check ignore fail-above-ulps forecast" CLI_TREE_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = report,
};
