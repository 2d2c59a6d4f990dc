/* The `sensitivity` command. */
#include "sensitivity/sensitivity.h"
#include "base/launcher.h"
#include "base/progress.h"
#include "cli/commands.h"
#include "cli/saved.h"
#include "conclusions/study_notes.h"
#include "report/terminal.h"

#include <errno.h>
#include <limits.h>

static void tell(const char *progress) {
    rt_print_message("roundtree", progress);
}

static rt_status read_settings(const cli_options *o, const char *self, rt_sensitivity *settings) {
    int tree = RT_CHAIN;
    RT_REQUIRE(o->launch, "sensitivity needs --launch, such as --launch 'mpirun -n 4'");
    RT_REQUIRE(rt_launched_rank() <= 0,
               "start sensitivity once, and not under mpirun: --launch says how it starts the job");
    RT_REQUIRE(!o->order || o->at_ranks, "--order is for --at-ranks");
    RT_REQUIRE(o->timeout != 0, "--timeout must be above 0");
    RT_REQUIRE(o->jobs == 1 || o->fresh,
               "--jobs needs --fresh, or the runs would write over each other's files");
    if (o->order)
        RT_TRY(rt_choose("order", o->order, rt_forecast_tree_names, RT_FORECAST_TREES, &tree));
    *settings = (rt_sensitivity){.launch = o->launch,
                                 .auditor = self,
                                 .program = o->operands,
                                 .before = {o->before.items, o->before.count},
                                 .patterns = {o->watch.items, o->watch.count},
                                 .watched_file = o->watch_file,
                                 .folder = o->run_dir ? o->run_dir : "roundtree.runs",
                                 .fresh = o->fresh,
                                 .jobs = o->jobs,
                                 .variations = o->runs,
                                 .at_ranks = o->at_ranks,
                                 .tree = (rt_forecast_tree)tree,
                                 .tolerance = o->tolerance,
                                 .abs_tolerance = o->abs_tolerance,
                                 .own_tolerances = {o->tolerance_for.items, o->tolerance_for.count},
                                 .timeout = o->timeout,
                                 .locates = o->locate,
                                 .read_audit = cli_read_audit,
                                 .tell = tell};
    return RT_OK;
}

static rt_status sensitivity(cli_job *job) {
    char self[PATH_MAX];
    rt_sensitivity settings;
    RT_SCOPED_STUDY_RESULT(result);
    if (!realpath("/proc/self/exe", self))
        return RT_FAIL(RT_FAILURE, "cannot find where roundtree is installed: %s", strerror(errno));
    RT_TRY(read_settings(&job->options, self, &settings));
    rt_progress_stop();
    /* The plain runs would inherit it, and have their sums replaced. */
    unsetenv("ROUNDTREE_REPLACE");
    RT_TRY(rt_study_sensitivity(&settings, &result));
    job->finding = !rt_answer_passes(result.answer);
    rt_word_study(&result, &job->command_line);
    rt_put_text(
        job->document, RT_KEY(title),
        rt_phrase_of("Sensitivity of %.200s to the rounding of its reductions, under %.200s",
                     settings.program[0], settings.launch)
            .text);
    return rt_describe(job->document, rt_sensitivity_result_schema(), &result.document);
}

const cli_command cli_sensitivity = {
    .name = "sensitivity",
    .operands = "-- PROGRAM [ARGUMENTS]",
    .summary = "find out whether the order of reductions changes a job's answer",
    .description = "Runs an unmodified job twice as it is, once with exact sums, and several times "
                   "with each sum in a random order. It compares what the job prints and the files "
                   "that it writes, and makes more runs before it blames the sums for a change. "
                   "Without --fresh, each run writes the job's own files again. Exits with 1 if a "
                   "value moved, a run failed or hung, or it cannot tell.",
    .example = "roundtree sensitivity --launch 'mpirun -n 4' --runs 4 --locate -- ./app input.txt",
    .flags = "launch fresh before jobs watch watch-file runs tolerance abs-tolerance tolerance-for "
             "locate at-ranks order timeout run-dir details" CLI_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .wraps_a_command = true,
    .run = sensitivity,
};
