/* The `sensitivity` command. */
#include "sensitivity/sensitivity.h"
#include "base/launcher.h"
#include "base/progress.h"
#include "cli/commands.h"
#include "cli/saved.h"
#include "conclusions/study_notes.h"
#include "document/tree_source.h"
#include "report/terminal.h"

#include <roundtree/theory.h>

#include <errno.h>
#include <inttypes.h>
#include <limits.h>

static void tell(const char *progress) {
    rt_print_message("roundtree", progress);
}

static rt_status read_counts(const char *text, rt_counts *counts) {
    for (const char *at = text; at;) {
        uint64_t count;
        RT_REQUIRE(
            rt_scan_amount(&at, &count) && count >= 1 && count <= INT_MAX && (!*at || *at == ','),
            "takes whole numbers from 1 up with commas between, such as 4,2,8, not '%.80s'", text);
        RT_REQUIRE(counts->count < RT_MOST_COUNTS, "takes at most %d counts", RT_MOST_COUNTS);
        for (size_t i = 0; i < counts->count; i++)
            RT_REQUIRE(counts->items[i] != count, "has %" PRIu64 " twice", count);
        counts->items[counts->count++] = count;
        at = *at ? at + 1 : NULL;
    }
    return RT_OK;
}

/* The model gives a sum of n alike terms, each of size x / n, the mean squared error
 * ν u² Λ2 (x / n)². For a plain loop that is an RMS error of u x sqrt(ν n / 3). */
static rt_status read_local_noise(const char *argument, double *noise) {
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_TRY(rt_read_tree(argument, &tree));
    RT_REQUIRE(tree->leaves >= 2,
               "a sum of one term has no error; give a loop's tree, such as sequential:1000");
    *noise = sqrt(RT_PAPER_NU * (double)rt_tree_statistics(tree).lambda2) / (double)tree->leaves;
    return RT_OK;
}

/* A study varies and compares sums, so a NaN in a maximum must not change what it counts. */
static rt_status read_sums_of_audit(const char *path, rt_audit_result *audit) {
    RT_TRY(cli_read_audit(path, audit));
    rt_keep_only_sums(audit);
    return RT_OK;
}

static rt_status read_settings(const cli_options *o, const char *self, rt_sensitivity *settings) {
    int tree = RT_CHAIN;
    RT_REQUIRE(o->launch, "sensitivity needs --launch, such as --launch 'mpirun -n 4'");
    RT_REQUIRE(rt_launched_rank() <= 0,
               "start sensitivity once, and not under mpirun: --launch says how it starts the job");
    RT_REQUIRE(!o->order || o->at_ranks, "--order is for --at-ranks");
    const char *program = o->operands[0];
    RT_REQUIRE(
        !(o->ranks || o->thread_counts) || program[strspn(program, "0123456789,")],
        "'%.20s' is no program; put commas and no blanks between counts, as in --ranks 4,2,8",
        program);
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
                                 .read_audit = read_sums_of_audit,
                                 .local = o->local,
                                 .tell = tell};
    RT_TRY_AT("--ranks", read_counts(o->ranks, &settings->ranks));
    RT_TRY_AT("--threads", read_counts(o->thread_counts, &settings->threads));
    if (o->local)
        RT_TRY_AT("--local", read_local_noise(o->local, &settings->local_noise));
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
    /* The plain runs would inherit these, and be neither plain nor audited. */
    unsetenv("ROUNDTREE_REPLACE");
    unsetenv("ROUNDTREE_FIX_ORDER");
    unsetenv("ROUNDTREE_RECORD");
    RT_TRY(rt_study_sensitivity(&settings, &result));
    job->finding = !rt_answer_passes(result.answer);
    rt_word_study(&result, &job->command_line);
    rt_put_text(job->document, RT_KEY(title),
                rt_phrase_of("What changes the results of %.200s, under %.200s",
                             settings.program[0], settings.launch)
                    .text);
    return rt_describe(job->document, rt_sensitivity_result_schema(), &result.document);
}

const cli_command cli_sensitivity = {
    .name = "sensitivity",
    .operands = "-- PROGRAM [ARGUMENTS]",
    .summary = "find out what changes a job's answer, and whether that is rounding or a bug",
    .description =
        "Runs an unmodified job twice as it is, once with exact sums, several times "
        "with each sum in a random order, and on the other counts of --ranks and --threads. "
        "It compares what the job prints and the files that it writes, and says what "
        "moved each value. It follows the job's sums to tell rounding from a jump. "
        "Without --fresh, each run writes the job's own files again. Exits with 1 if a "
        "value moved, a run failed or hung, or it cannot tell.",
    .example =
        "roundtree sensitivity --launch 'mpirun -n {ranks}' --ranks 4,2,8 -- ./app input.txt",
    .flags = "launch ranks threads:list local:noise fresh before jobs watch watch-file runs "
             "tolerance abs-tolerance tolerance-for "
             "locate at-ranks order timeout run-dir details" CLI_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .wraps_a_command = true,
    .run = sensitivity,
};
