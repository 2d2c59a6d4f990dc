/* Gathers what the job knows of the user's rules files, and reports what becomes of them. */
#include "commands.h"

#include "base/launcher.h"
#include "mpi/library.h"
#include "report/terminal.h"
#include "settings/rules_check.h"

/* A file may be missing on some hosts only, so the first rank of each looks. */
void cli_warn_of_fatal_rules(const char *program) {
    const char *rank_on_host = getenv("MPI_LOCALRANKID");
    bool looks = rt_launched_rank() <= 0 || (rank_on_host && strcmp(rank_on_host, "0") == 0);
    if (rt_built_for != RT_MPICH || !looks)
        return;
    for (rt_rules_kind kind = RT_MPICH_SELECTION; kind <= RT_DEVICE_SELECTION; kind++) {
        rt_rules_file file = rt_library_named_rules(kind);
        rt_phrase warning = file.path[0] ? rt_check_selection_file(&file) : (rt_phrase){""};
        if (warning.text[0])
            rt_print_message(program, warning.text);
    }
}

bool cli_has_rules_files(void) {
    bool has_any = false;
    for (int kind = 0; kind < RT_RULES_KINDS; kind++)
        has_any |= rt_library_named_rules((rt_rules_kind)kind).path[0] != '\0';
    return has_any;
}

static rt_status compare_across_ranks(rt_runner *runner, rt_rules_kind kind, rt_texts *warnings) {
    rt_rules_file file = rt_library_named_rules(kind);
    if (!file.path[0])
        return RT_OK;
    RT_TRY(rt_runner_digest_rules(runner, kind));
    const rt_reply *replies = rt_runner_replies(runner);
    int other = 1;
    while (other < rt_runner_rank_count(runner) && replies[other].digest == replies[0].digest)
        other++;
    if (other == rt_runner_rank_count(runner))
        return RT_OK;
    rt_phrase difference = rt_phrase_of("differs between ranks 0 and %d", other);
    if (replies[0].digest == 0 || replies[other].digest == 0)
        difference = rt_phrase_of("reaches rank %d but not rank %d", replies[0].digest ? 0 : other,
                                  replies[0].digest ? other : 0);
    rt_phrase warning =
        rt_phrase_of("The rules file %.200s %s. Ranks that choose different algorithms can hang or "
                     "give wrong sums, so give a full path that every host has.",
                     file.path, difference.text);
    rt_print_message("roundtree-mpi", warning.text);
    rt_add_text(warnings, warning.text);
    return rt_records_status();
}

rt_status cli_compare_rules_across_ranks(rt_runner *runner, rt_texts *warnings) {
    for (int kind = 0; kind < RT_RULES_KINDS; kind++)
        RT_TRY(compare_across_ranks(runner, (rt_rules_kind)kind, warnings));
    return RT_OK;
}

/* han declines a communicator that lies on one host. */
static rt_status han_goes_first(rt_runner *runner, const rt_call *call, bool *goes_first) {
    rt_component rivals[RT_MAX_COMPONENTS];
    if (rt_library_rivals(call->collective, rivals) == 0 || strcmp(rivals[0].name, "han") != 0)
        return RT_OK;
    int on_first_host;
    RT_TRY(rt_runner_count_on_host(runner, 0, call->ranks, &on_first_host));
    *goes_first = on_first_host < call->ranks;
    return RT_OK;
}

static bool forces_any(const cli_algorithms *algorithms) {
    bool forces = false;
    for (size_t i = 0; i < algorithms->count; i++)
        forces |= algorithms->items[i].provider == RT_BY_LIBRARY &&
                  algorithms->items[i].index != RT_NOT_FORCED;
    return forces;
}

rt_status cli_check_rules(rt_runner *runner, const cli_rules_check *check, json_t *document,
                          rt_texts *warnings) {
    const rt_call *call = &check->calls.shortest;
    if (call->ranks == 1 || !cli_has_rules_files())
        return RT_OK;
    rt_rules_file files[RT_RULES_KINDS];
    for (int kind = 0; kind < RT_RULES_KINDS; kind++) {
        files[kind] = rt_library_named_rules((rt_rules_kind)kind);
        files[kind].has_reader =
            files[kind].path[0] && rt_library_has_variable(files[kind].variable);
    }
    rt_user_setting forced = rt_library_user_setting(call->collective);
    rt_phrase variable = rt_library_variable(call->collective);
    rt_rules_question question = {.files = files,
                                  .release = rt_library_release(),
                                  .calls = check->calls,
                                  .component = check->available->component.name,
                                  .device_serves = rt_library_device_serves(call->collective),
                                  .forced_variable =
                                      forced.value != 0 && !forced.ignored ? variable.text : NULL,
                                  .we_force = check->algorithms && forces_any(check->algorithms)};
    rt_texts notes = {0};
    RT_TRY(han_goes_first(runner, call, &question.han_goes_first));
    rt_check_rules_files(&question, warnings, &notes);
    rt_describe_notes(document, &notes);
    return rt_records_status();
}

void cli_add_warnings(rt_conclusion *conclusion, const rt_texts *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        rt_explain(conclusion, "%s", warnings->items[i]);
}
