/* The `tune` command. */
#include "commands.h"

#include "cli/saved.h"
#include "conclusions/tune.h"
#include "mpi/library.h"
#include "recover/size_map.h"
#include "settings/settings.h"
#include "tune/focus.h"
#include "tune/timing.h"
#include "tune/tuning.h"
#include "tune/worth.h"

#include <unistd.h>

static rt_status read_goal(const cli_options *options, rt_goal *goal, rt_phrase *description) {
    RT_REQUIRE(!options->max_slowdown || isnan(options->max_error),
               "give --max-slowdown or --max-error, not both");
    const char *text = options->max_slowdown ? options->max_slowdown : "10%";
    const char *at = text;
    double percent;
    RT_REQUIRE(rt_scan_double(&at, &percent) && percent >= 0 &&
                   (rt_scan_char(&at, '%') || percent == 0) && !*at,
               "--max-slowdown takes a percentage such as 10%%, not '%.80s'", text);
    *goal = (rt_goal){percent / 100, options->max_error};
    *description = isnan(goal->max_error)
                       ? rt_phrase_of("the most accurate within %g%% more time", percent)
                       : rt_phrase_of("the fastest within an RMS error of %g", goal->max_error);
    return RT_OK;
}

/* Each size is four times the one before, up to the last. */
static rt_status workload_of_sizes(cli_job *job, rt_call call, rt_workload *workload) {
    const char *sizes = job->options.sizes ? job->options.sizes : "8:1M";
    int first;
    int last;
    RT_REQUIRE(call.collective <= RT_REDUCE, "tune takes --collective allreduce or reduce");
    RT_REQUIRE(!job->options.study && job->options.only.count == 0,
               "--study and --only choose among the sites of an audit, so they need --workload");
    RT_TRY(cli_read_sizes(sizes, &call, &first, &last));
    rt_put_text(rt_get(job->document, RT_KEY(environment)), RT_KEY(sizes), sizes);
    for (int64_t count = first; call.count != last || workload->count == 0; count *= 4) {
        rt_load *load;
        call.count = (int)RT_MIN(count, last);
        RT_TRY(rt_workload_add(workload, &call, &load));
    }
    return RT_OK;
}

/* Reads --study or --only. Release the weights with free(). */
static rt_status weigh_sites(const cli_options *o, const rt_audit_result *audit, double **weights,
                             rt_texts *notes) {
    RT_REQUIRE(!o->study || o->only.count == 0, "give --study or --only, not both");
    RT_SCOPED_RECORD(rt_sensitivity_result, study);
    if (o->study)
        RT_TRY(cli_read_result(o->study, "sensitivity", rt_sensitivity_result_schema(), &study));
    const rt_focus focus = {o->only.items, o->only.count, o->study ? &study : NULL};
    RT_TRY_AT(o->study ? o->study : o->workload, rt_weigh_sites(audit, &focus, weights, notes));
    return RT_OK;
}

/* Sets *job_ranks to the rank count of the audited job, if the audit gives it. */
static rt_status audited_workload(cli_job *job, rt_workload *workload, uint64_t *job_ranks,
                                  rt_tuning_result *result) {
    const cli_options *o = &job->options;
    RT_REQUIRE(!o->sizes && !o->collective && !o->type && !o->dist && !o->data && !o->variances &&
                   !o->covariance && !o->local,
               "--workload gives the sizes, collectives, types and inputs, so it goes with none of "
               "those flags");
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_SCOPED_TEXTS omissions = {0};
    RT_OWNED double *weights = NULL;
    RT_TRY(cli_read_audit(o->workload, &audit));
    RT_TRY(weigh_sites(o, &audit, &weights, &omissions));
    RT_TRY_AT(o->workload,
              rt_workload_from_audit(&audit, weights, rt_runner_rank_count(job->runner), workload,
                                     &omissions));
    rt_describe_notes(job->document, &omissions);
    for (size_t i = 0; i < workload->count; i++) {
        const rt_load *load = &workload->loads[i];
        if (load->call.ranks < rt_runner_rank_count(job->runner))
            rt_note(job->document,
                    "Communicators of %d ranks were measured on this job's first %d.",
                    load->call.ranks, load->call.ranks);
    }
    json_t *environment = rt_get(job->document, RT_KEY(environment));
    rt_put_text(environment, RT_KEY(workload), o->workload);
    RT_TRY(RT_NEW_RECORD(rt_job_worth, result->whole_job));
    result->whole_job->other_calls = workload->other_calls;
    for (size_t i = 0; i < audit.results.count && (o->study || o->only.count > 0); i++)
        result->whole_job->chosen_sites += weights[i] > 0;
    if (audit.environment) {
        *job_ranks = audit.environment->ranks;
        result->whole_job->seconds = audit.environment->seconds;
    }
    rt_put_count(environment, RT_KEY(job_ranks), *job_ranks);
    return RT_OK;
}

/* A flag such as --commutative-only settles what an audit left open, but does not undo what the
 * audit saw. */
static rt_presence presence_after_flag(rt_presence audited, bool said_absent) {
    return audited == RT_UNKNOWN && said_absent ? RT_ABSENT : audited;
}

/* Consecutive loads that have one rank count and one collective. They are tuned together, on
 * that many of the job's ranks. */
typedef struct group {
    const cli_job *job;
    const rt_tuning *tuning;
    const rt_load *loads;
    size_t count;
    rt_tuning_result *result;
    rt_texts *warnings; /* on the user's rules files */
} group;

static rt_status tune_group(rt_runner *runner, void *context) {
    const group *g = context;
    const rt_call *call = &g->loads[0].call;
    const char *names = g->job->options.algorithm;
    CLI_SCOPED_ALGORITHMS algorithms = {0};
    rt_available_algorithms available;
    RT_TRY(rt_find_available_algorithms(runner, call, &available));
    RT_TRY(cli_read_algorithms("library", call, &available, NULL, &algorithms));
    if (names)
        RT_TRY(cli_read_algorithms(names, call, &available, NULL, &algorithms));
    if (!names && available.algorithms.count > 0)
        RT_TRY(cli_read_algorithms("library:all", call, &available, NULL, &algorithms));
    for (size_t i = 0; !names && call->collective == RT_ALLREDUCE && i < rt_own_algorithm_count;
         i++)
        RT_TRY(cli_read_algorithms(rt_own_algorithms[i].name, call, &available, NULL, &algorithms));
    if (!names && call->collective == RT_REDUCE)
        RT_TRY(cli_read_algorithms("exact", call, &available, NULL, &algorithms));
    if (!available.usual_component_serves)
        rt_note(g->job->document, "Open MPI's %s component serves the %s of %d ranks by default.",
                available.component.name, rt_collective_names[call->collective], call->ranks);
    const cli_rules_check check = {{*call, g->loads[g->count - 1].call}, &available, &algorithms};
    RT_TRY(cli_check_rules(runner, &check, g->job->document, g->warnings));
    return rt_tune(runner, g->tuning, &available, g->loads, g->count, algorithms.items,
                   algorithms.count, g->result);
}

static rt_status tune_groups(cli_job *job, const rt_tuning *tuning, const rt_workload *workload,
                             rt_tuning_result *result, rt_texts *warnings) {
    const rt_load *end = workload->loads + workload->count;
    for (group g = {job, tuning, workload->loads, 0, result, warnings}; g.loads < end;
         g.loads += g.count) {
        const rt_call *call = &g.loads[0].call;
        for (g.count = 1; g.loads + g.count < end && g.loads[g.count].call.ranks == call->ranks &&
                          g.loads[g.count].call.collective == call->collective;)
            g.count++;
        RT_TRY(rt_runner_on_subset(job->runner, call->ranks, tune_group, &g));
    }
    return RT_OK;
}

static void note_longer_calls(cli_job *job, const rt_workload *workload) {
    int asked = 0;
    int longest = rt_runner_longest_element_count(job->runner);
    for (size_t i = 0; i < workload->count; i++)
        asked = RT_MAX(asked, workload->loads[i].call.count);
    if (longest > asked)
        rt_note(job->document,
                "To check that the algorithms are sound on long vectors, tune itself made calls "
                "with counts up to %d. The sizes that it tuned for end at count %d.",
                longest, asked);
}

/* What Open MPI was told to force bears on the line that applies the rules. */
static rt_status list_forced_variables(rt_tuning_result *result) {
    for (rt_collective collective = 0; collective < RT_COLLECTIVES; collective++) {
        if (rt_blocking_form(collective) != collective)
            continue;
        rt_user_setting setting = rt_library_user_setting(collective);
        rt_forced_variable *forced;
        if (setting.value == 0)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_forced_variable, result->forced_variables, forced));
        forced->collective = collective;
        rt_set_text(&forced->variable, rt_library_variable(collective).text);
        forced->ignored = rt_flag_of(setting.ignored);
    }
    return RT_OK;
}

/* MPICH's selection as it stands. It is NULL in other libraries, and unless the settings go to a
 * file. */
static json_t *selection_for(const char *rules_path, bool of_device) {
    RT_OWNED char *text =
        rules_path && strcmp(rules_path, "-") != 0 ? rt_library_selection(of_device) : NULL;
    return text ? json_loads(text, 0, NULL) : NULL;
}

/* Where the advice is to replace the sums, a rules file that changes nothing would only mislead. It
 * is still written over an older one, whose rules must not live on, and for MPICH, which stops a
 * job that names a missing file. */
static bool needs_no_file(const rt_settings_request *request) {
    return rt_count_settings(request->tuning) == 0 && rt_advised_replacement(request->tuning) &&
           request->release.library == RT_OPEN_MPI && rt_has_rules_file(request) &&
           access(request->rules_path, F_OK) != 0;
}

/* Writes the settings, and puts the conclusion and the next steps into the document. */
static rt_status conclude(cli_job *job, const rt_settings_request *request,
                          const rt_texts *warnings) {
    RT_SCOPED_TEXTS notes = {0};
    RT_SCOPED_TEXTS commands = {0};
    RT_OWNED char *launcher = NULL;
    rt_conclusion conclusion = rt_conclude_tuning(request->tuning, &notes);
    bool skips_file = needs_no_file(request);
    if (!skips_file)
        RT_TRY(rt_write_settings(request, &launcher, &notes));
    const rt_tuned_launch launch = {.launcher = launcher,
                                    .reads_file = rt_settings_need_file(request),
                                    .job_ranks = request->job_ranks,
                                    .rules_path = request->rules_path,
                                    .skips_file = skips_file,
                                    .result_path = job->options.json};
    RT_TRY(rt_list_tuning_steps(request->tuning, &launch, &commands, &notes));
    cli_add_warnings(&conclusion, warnings);
    rt_describe_conclusion(job->document, &conclusion);
    rt_describe_texts(job->document, RT_KEY(commands), &commands);
    rt_describe_notes(job->document, &notes);
    return RT_OK;
}

static void put_title(cli_job *job, const char *goal, const cli_inputs *inputs) {
    const cli_options *options = &job->options;
    rt_phrase title = rt_phrase_of("Tuning for %s%s, on %s, %s", goal,
                                   options->reproducible ? " that has one tree throughout" : "",
                                   options->workload ? options->workload : inputs->description.text,
                                   rt_library_version().text);
    rt_put_text(job->document, RT_KEY(title), title.text);
}

static rt_status check_cores(cli_job *job, rt_tuning_result *result) {
    RT_OWNED rt_place *places = NULL;
    RT_TRY(cli_read_places(job, &places));
    result->oversubscribed =
        rt_is_oversubscribed(places, (size_t)rt_runner_rank_count(job->runner));
    return RT_OK;
}

static rt_status tune(cli_job *job) {
    const cli_options *options = &job->options;
    RT_REQUIRE(rt_runner_rank_count(job->runner) >= 2,
               "tune needs at least two ranks, and MPI sees one; use as many as your job has, as "
               "in: mpirun -n 8 roundtree-mpi tune");
    if (options->verify)
        return cli_verify_tuning(job);
    RT_OWNED_BY(json_t) *selection = selection_for(options->rules, false);
    RT_OWNED_BY(json_t) *device_selection = selection_for(options->rules, true);
    size_t ranks = (size_t)rt_runner_rank_count(job->runner);
    CLI_SCOPED_INPUTS inputs = {0};
    RT_SCOPED_WORKLOAD workload = {0};
    RT_SCOPED_RECORD(rt_tuning_result, result);
    RT_SCOPED_TEXTS warnings = {0};
    rt_tuning tuning = {.experiment = &inputs.experiment,
                        .reproducible = options->reproducible,
                        .release = rt_library_release(),
                        .one_setting = rt_built_for != RT_OPEN_MPI && !selection,
                        .is_audited = options->workload != NULL};
    rt_settings_request request = {.tuning = &result,
                                   .is_sweep = !options->workload,
                                   .job_ranks = ranks,
                                   .release = tuning.release,
                                   .rules_path = options->rules,
                                   .selection = selection,
                                   .device_selection = device_selection};
    rt_phrase goal;
    rt_call call;
    RT_TRY(read_goal(options, &tuning.goal, &goal));
    RT_TRY(cli_load_inputs(job, ranks, &inputs));
    RT_TRY(cli_read_call(job, &inputs, &call));
    RT_TRY(cli_read_method(options, &tuning.method));
    if (options->rules) /* rules are of no use if the library has no algorithms to choose from */
        RT_TRY_AT("--rules", rt_library_list(call.collective, &(rt_library_algorithms){0}));
    rt_put_count(rt_get(job->document, RT_KEY(environment)), RT_KEY(job_ranks), ranks);
    RT_TRY(options->workload ? audited_workload(job, &workload, &request.job_ranks, &result)
                             : workload_of_sizes(job, call, &workload));
    tuning.non_commutative_ops =
        presence_after_flag(workload.non_commutative_ops, options->commutative_only);
    tuning.derived_types =
        presence_after_flag(workload.derived_types, options->predefined_types_only);
    RT_TRY(check_cores(job, &result));
    RT_TRY(cli_compare_rules_across_ranks(job->runner, &warnings));
    if (rt_built_for == RT_OPEN_MPI)
        RT_TRY(list_forced_variables(&result));

    RT_TRY(tune_groups(job, &tuning, &workload, &result, &warnings));
    if (result.whole_job)
        RT_TRY(rt_add_up_worth(tuning.goal, &result));
    result.max_error = tuning.goal.max_error;
    if (isnan(tuning.goal.max_error))
        result.max_slowdown = tuning.goal.max_slowdown;
    note_longer_calls(job, &workload);
    job->finding = rt_tuning_has_finding(&result);
    RT_TRY(rt_describe_tuning(job->document, &result));
    RT_TRY(conclude(job, &request, &warnings));
    if (options->reproducible)
        rt_note(job->document,
                "One tree was required at the measured sizes, and on a grid of counts up to %d.",
                rt_long_element_count(&call));
    put_title(job, goal.text, &inputs);
    return RT_OK;
}

const cli_command cli_tune = {
    .name = "tune",
    .operands = "",
    .summary = "choose an algorithm by time and accuracy, and hand over the setting",
    .description = "Finds the time and the error of every algorithm, the library's and ours, at "
                   "each message size of an audit or of --sizes (default 8:1M). It chooses one for "
                   "each range of sizes, and says what that is worth to the audited job. Exits "
                   "with 1 if nothing meets the goal, or an algorithm gives a wrong result.",
    .example = "mpirun -n 8 roundtree-mpi tune --workload app.audit --rules app.rules",
    .flags =
        "workload study only:tune sizes collective algorithm max-slowdown max-error reproducible "
        "rules verify "
        "commutative-only predefined-types-only extract max-trees" CLI_INPUT_FLAGS CLI_OUTPUT_FLAGS,
    .run = tune,
};
