/* `tune --verify`. */
#include "commands.h"

#include "cli/saved.h"
#include "conclusions/tune.h"
#include "mpi/library.h"
#include "tune/verification.h"

typedef struct rules_work {
    rt_call call;
    json_t *document;
    rt_texts *warnings;
} rules_work;

static rt_status check_rules_of_call(rt_runner *runner, void *context) {
    const rules_work *work = context;
    rt_available_algorithms available;
    RT_TRY(rt_find_available_algorithms(runner, &work->call, &available));
    const cli_rules_check check = {{work->call, work->call}, &available, NULL};
    return cli_check_rules(runner, &check, work->document, work->warnings);
}

/* A size that keeps the default needs no rule. */
static rt_status check_rules(cli_job *job, const rt_tuning_result *tuning, rt_texts *warnings) {
    for (size_t i = 0; i < tuning->decisions.count && cli_has_rules_files(); i++) {
        const rt_size_decision *decision = &tuning->decisions.items[i];
        rules_work work = {.document = job->document, .warnings = warnings};
        if (!decision->newick || !decision->setting)
            continue;
        RT_TRY(rt_call_of_load(&decision->load, rt_runner_rank_count(job->runner), &work.call));
        RT_TRY(rt_runner_on_subset(job->runner, work.call.ranks, check_rules_of_call, &work));
    }
    return RT_OK;
}

static void conclude(cli_job *job, const rt_tuning_result *tuning, const rt_texts *warnings) {
    rt_texts notes = {0};
    rt_conclusion conclusion = rt_conclude_verification(tuning, &notes);
    rt_describe_notes(job->document, &notes);
    cli_add_warnings(&conclusion, warnings);
    rt_describe_conclusion(job->document, &conclusion);
    for (size_t i = 0; i < tuning->decisions.count; i++)
        job->finding |= tuning->decisions.items[i].holds == RT_NO;
}

rt_status cli_verify_tuning(cli_job *job) {
    const cli_options *o = &job->options;
    RT_REQUIRE(!o->workload && !o->study && o->only.count == 0 && !o->sizes && !o->rules &&
                   !o->algorithm,
               "--verify only checks a saved result, so it goes without --workload, --sizes, "
               "--study, --only, --rules and --algorithm");
    RT_OWNED_BY(json_t) *saved = NULL;
    RT_SCOPED_RECORD(rt_tuning_result, tuning);
    RT_SCOPED_TEXTS warnings = {0};
    rt_method method;
    RT_TRY(cli_read_method(o, &method));
    RT_TRY(cli_read_document(o->verify, &saved));
    RT_OWNED_BY(json_t) *decisions =
        json_pack("{sO*}", RT_KEY(decisions), rt_get(saved, RT_KEY(decisions)));
    RT_TRY_AT(o->verify, rt_get_record(decisions, rt_tuning_result_schema(), &tuning));
    bool promises = false;
    for (size_t i = 0; i < tuning.decisions.count; i++)
        promises |= tuning.decisions.items[i].newick != NULL;
    RT_REQUIRE(promises, "%s: promises no tree; --verify takes what tune saves with --json",
               o->verify);
    RT_TRY(cli_compare_rules_across_ranks(job->runner, &warnings));
    RT_TRY_AT(o->verify, rt_verify_tuning(job->runner, method, &tuning));
    RT_TRY(check_rules(job, &tuning, &warnings));
    conclude(job, &tuning, &warnings);
    rt_put_text(
        job->document, RT_KEY(title),
        rt_phrase_of("The promises of %s, in this job on %s", o->verify, rt_library_version().text)
            .text);
    return rt_describe_tuning(job->document, &tuning);
}
