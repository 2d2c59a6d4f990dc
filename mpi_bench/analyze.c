/* The `analyze` command. */
#include "commands.h"

#include "base/launcher.h"
#include "conclusions/analyze.h"
#include "recover/analysis.h"
#include "recover/size_map.h"

static void put_title(json_t *document, const rt_call *call, const cli_inputs *inputs) {
    json_t *environment = rt_get(document, RT_KEY(environment));
    rt_phrase title = rt_phrase_of("RMS error of %s", rt_collective_names[call->collective]);
    if (rt_blocking_form(call->collective) == RT_REDUCE)
        rt_phrase_append(&title, " to rank %d", call->root);
    rt_phrase_append(&title, "%s: %d x %s of %s on %d rank%s, %s",
                     call->in_place ? " in place" : "", call->count, rt_call_type_name(call),
                     inputs->description.text, call->ranks, rt_plural((uint64_t)call->ranks),
                     rt_get_text(environment, RT_KEY(mpi_library)));
    rt_put_text(document, RT_KEY(title), title.text);
    rt_put_count(environment, RT_KEY(count), (uint64_t)call->count);
}

static void note_component(json_t *document, const rt_call *call,
                           const rt_available_algorithms *available) {
    if (available->component.name[0])
        rt_put_text(rt_get(document, RT_KEY(environment)), RT_KEY(component),
                    available->component.name);
    if (!available->usual_component_serves)
        rt_note(document,
                "Open MPI's %s component serves this call, so %s's settings reach at most its "
                "stages. For %s's algorithms, library:NAME sets it aside, as --mca coll ^%s does.",
                available->component.name, rt_library_component(call->collective, 0).name,
                rt_library_component(call->collective, 0).name, available->component.name);
}

/* Two steps go past the counts that the user asked for: the grid of other counts, and the check of
 * a forced algorithm. */
static void note_longer_calls(cli_job *job, const rt_analysis *analysis,
                              const rt_analysis_result *outcome) {
    int asked = RT_MAX(analysis->each.call.count, analysis->each.last_element_count);
    int longest = rt_runner_longest_element_count(job->runner);
    double grid_end = 0;
    for (size_t i = 0; i < outcome->results.count; i++) {
        const rt_numbers *tried = &outcome->results.items[i].counts_tried;
        grid_end = fmax(grid_end, tried->count > 0 ? tried->items[tried->count - 1] : 0);
    }
    if (longest <= asked)
        return;
    rt_note(job->document, "Calls were also made at counts up to %d, %s.", longest,
            longest > grid_end
                ? "since only a long vector tells a forced algorithm from its fallback"
                : "to see whether the tree changes with the length; --longest lowers that limit");
}

static rt_status check_rules(cli_job *job, const rt_analysis *analysis,
                             const cli_algorithms *algorithms, rt_texts *warnings) {
    cli_rules_check check = {
        {analysis->each.call, analysis->each.call}, analysis->available, algorithms};
    if (analysis->each.last_element_count > 0) {
        check.calls.shortest.count = analysis->each.first_element_count;
        check.calls.longest.count = analysis->each.last_element_count;
    }
    return cli_check_rules(job->runner, &check, job->document, warnings);
}

static rt_status run_and_describe(cli_job *job, const rt_analysis *analysis,
                                  const cli_algorithms *algorithms, const rt_texts *warnings) {
    RT_SCOPED_RECORD(rt_analysis_result, outcome);
    RT_OWNED unsigned *caveats = NULL;
    rt_verdict worst;
    RT_TRY(RT_NEW(caveats, algorithms->count));
    RT_TRY(rt_analyze(job->runner, analysis, algorithms->items, algorithms->count, &outcome,
                      caveats, &worst));
    RT_TRY(rt_describe(job->document, rt_analysis_result_schema(), &outcome));
    note_longer_calls(job, analysis, &outcome);
    job->finding = worst == RT_WRONG_RESULT;

    rt_conclusion conclusion;
    rt_texts answers = {0};
    if (rt_call_leaves(&analysis->each.call) == 1 && !job->finding) {
        conclusion = rt_conclude_without_additions(&analysis->each.call, rt_launched_processes(),
                                                   analysis->each.experiment->local != NULL);
    } else {
        RT_TRY(rt_conclude_analysis(&outcome, caveats, &conclusion));
        rt_answer_questions(&outcome, &analysis->each.call, job->options.sizes, &answers);
    }
    cli_add_warnings(&conclusion, warnings);
    rt_describe_conclusion(job->document, &conclusion);
    rt_describe_texts(job->document, RT_KEY(answers), &answers);
    return rt_records_status();
}

static rt_status analyze(cli_job *job) {
    const cli_options *options = &job->options;
    CLI_SCOPED_INPUTS inputs = {0};
    CLI_SCOPED_ALGORITHMS algorithms = {0};
    RT_SCOPED_TEXTS warnings = {0};
    RT_OWNED rt_place *places = NULL;
    rt_analysis analysis = {.each = {.experiment = &inputs.experiment,
                                     .longest_element_count = (int)job->options.longest},
                            .trace_folder = options->trace_dir};
    const rt_call *call = &analysis.each.call;
    RT_TRY(cli_load_inputs(job, (size_t)rt_runner_rank_count(job->runner), &inputs));
    RT_TRY(cli_read_call(job, &inputs, &analysis.each.call));
    RT_TRY(cli_read_method(options, &analysis.each.method));
    if (options->sizes) {
        RT_TRY(cli_read_sizes(options->sizes, call, &analysis.each.first_element_count,
                              &analysis.each.last_element_count));
        rt_put_text(rt_get(job->document, RT_KEY(environment)), RT_KEY(sizes), options->sizes);
    }
    RT_TRY(cli_read_places(job, &places));
    RT_TRY(cli_compare_rules_across_ranks(job->runner, &warnings));
    rt_available_algorithms available;
    RT_TRY(rt_find_available_algorithms(job->runner, call, &available));
    analysis.each.places = places;
    analysis.available = &available;
    const char *usual =
        call->collective == RT_ALLREDUCE ? "ring,binomial,recursive-doubling,library" : "library";
    RT_TRY(cli_read_algorithms(options->algorithm ? options->algorithm : usual, call, &available,
                               options->topology ? places : NULL, &algorithms));
    rt_describe_notes(job->document, &algorithms.omissions);
    note_component(job->document, call, &available);
    if (options->trace_dir)
        RT_TRY(rt_make_directory(options->trace_dir));
    put_title(job->document, call, &inputs);
    rt_put_count(rt_get(job->document, RT_KEY(environment)), RT_KEY(long_count),
                 (uint64_t)rt_long_element_count(call));
    RT_TRY(check_rules(job, &analysis, &algorithms, &warnings));
    return run_and_describe(job, &analysis, &algorithms, &warnings);
}

const cli_command cli_analyze = {
    .name = "analyze",
    .operands = "",
    .summary = "find the tree that each algorithm adds in, and measure its error",
    .description =
        "Finds the tree in which each algorithm adds every element, verifies it bit for bit "
        "against MPI_SUM, and sets the exact error of the real results beside the model's "
        "prediction. The default algorithms are ring, binomial, recursive-doubling and "
        "library. Exits with 1 if one gives a wrong result.",
    .example = "mpirun -n 8 roundtree-mpi analyze --algorithm library:all --dist normal:1,1",
    .flags = "algorithm collective count longest root in-place sizes extract max-trees topology "
             "trace-dir details" CLI_INPUT_FLAGS "rounding" CLI_TREE_OUTPUT_FLAGS,
    .run = analyze,
};
