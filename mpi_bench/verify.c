/* `tune --verify`. */
#include "commands.h"

#include "cli/saved.h"
#include "conclusions/tune.h"
#include "mpi/library.h"
#include "tune/verification.h"

static void conclude(cli_job *job, const rt_tuning_result *tuning) {
    rt_texts notes = {0};
    rt_conclusion conclusion = rt_conclude_verification(tuning, &notes);
    rt_describe_notes(job->document, &notes);
    rt_describe_conclusion(job->document, &conclusion);
    for (size_t i = 0; i < tuning->decisions.count; i++)
        job->finding |= tuning->decisions.items[i].holds == RT_NO;
}

rt_status cli_verify_tuning(cli_job *job) {
    const cli_options *o = &job->options;
    RT_REQUIRE(!o->workload && !o->sizes && !o->rules && !o->algorithm,
               "--verify only checks a saved result, so it goes without --workload, --sizes, "
               "--rules and --algorithm");
    RT_OWNED_BY(json_t) *saved = NULL;
    RT_SCOPED_RECORD(rt_tuning_result, tuning);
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
    RT_TRY_AT(o->verify, rt_verify_tuning(job->runner, method, &tuning));
    conclude(job, &tuning);
    rt_put_text(
        job->document, RT_KEY(title),
        rt_phrase_of("The promises of %s, in this job on %s", o->verify, rt_library_version().text)
            .text);
    return rt_describe_tuning(job->document, &tuning);
}
