#include "conclusions/tune.h"

#include <inttypes.h>
#include <string.h>

/* What the wording depends on, over all the ranges. */
typedef struct overview {
    const rt_tuned_range *first_unmet;
    const rt_tuned_range *best_switch; /* that with the least product of error and time ratios */
    /* These count message sizes. A size that no chosen site uses is not among the unjudged. */
    size_t switches, judged, unjudged, better_withheld;
} overview;

static bool gains_more(const rt_advice *a, const rt_advice *b) {
    return a->error_ratio * a->time_ratio < b->error_ratio * b->time_ratio;
}

static overview overview_of(const rt_tuning_result *tuning) {
    overview o = {0};
    for (size_t i = 0; i < tuning->ranges.count; i++) {
        const rt_tuned_range *range = &tuning->ranges.items[i];
        if (rt_is_unmet(range->advice.outcome) && !o.first_unmet)
            o.first_unmet = range;
        if (range->advice.outcome == RT_SWITCH) {
            o.switches += range->size_count;
            if (!o.best_switch || gains_more(&range->advice, &o.best_switch->advice))
                o.best_switch = range;
        }
        if (!range->advice.too_few_rows)
            o.judged += range->size_count;
        else if (range->weight != 0)
            o.unjudged += range->size_count;
        if (range->advice.better_withheld)
            o.better_withheld += range->size_count;
    }
    return o;
}

/* For example, "0.61x the default's error (0.58 to 0.64) in 1.02x its time". */
static rt_phrase figures_of(double error_ratio, const double interval[2], double time_ratio) {
    if (isnan(error_ratio))
        return rt_phrase_of("an error that too few rows leave unknown, in %.2fx the default's time",
                            time_ratio);
    rt_phrase figures = rt_phrase_of("%.2fx the default's error", error_ratio);
    if (isfinite(interval[0]) && isfinite(interval[1]))
        rt_phrase_append(&figures, " (%.2f to %.2f)", interval[0], interval[1]);
    rt_phrase_append(&figures, " in %.2fx its time", time_ratio);
    return figures;
}

static rt_phrase figures_of_range(const rt_tuned_range *range) {
    const rt_advice *advice = &range->advice;
    return figures_of(advice->error_ratio, advice->error_ratio_interval, advice->time_ratio);
}

static rt_phrase figures_of_job(const rt_range_candidate *option) {
    return figures_of(option->error_ratio, option->error_ratio_interval, option->time_ratio);
}

static rt_phrase bytes_of(const rt_tuned_range *range) {
    if (range->byte_range.first == range->byte_range.last)
        return rt_phrase_of("%" PRIu64 " bytes", range->byte_range.first);
    return rt_phrase_of("%" PRIu64 " to %" PRIu64 " bytes", range->byte_range.first,
                        range->byte_range.last);
}

static rt_phrase why_unmet(const rt_tuning_result *tuning, const rt_tuned_range *unmet) {
    if (unmet->advice.outcome == RT_NONE_ELIGIBLE)
        return rt_phrase_of("Nothing meets the goal: every candidate is ruled out; see the notes.");
    rt_phrase verdict =
        rt_phrase_of("Nothing meets the goal at %s; the nearest is %s, with %s.",
                     bytes_of(unmet).text, unmet->advice.nearest, figures_of_range(unmet).text);
    if (!isnan(tuning->max_error))
        rt_phrase_append(&verdict, " That is an RMS error of %.3g.",
                         rt_candidate_named(unmet, unmet->advice.nearest)->measured_rms);
    return verdict;
}

static double largest_default_rms(const rt_tuning_result *tuning) {
    double largest = 0;
    for (size_t i = 0; i < tuning->ranges.count; i++)
        largest = fmax(largest, rt_candidate_named(&tuning->ranges.items[i], NULL)->measured_rms);
    return largest;
}

static rt_phrase why_keep(const rt_tuning_result *tuning, const overview *o) {
    if (o->judged == 0)
        return rt_phrase_of(
            "Keep the default: too few sums are known to show that anything is better.");
    if (o->switches > 0)
        return rt_phrase_of("Keep the default: what does better at some sizes is no setting of the "
                            "library, and does not pay for the job as a whole.");
    if (o->better_withheld > 0)
        return rt_phrase_of("Keep the default: what does better could harm the job's other "
                            "reductions, and is withheld; see the notes.");
    if (tuning->ranges.items[0].advice.outcome == RT_KEEP_LOCAL_DOMINATES)
        return rt_phrase_of(
            "Keep the default: the ranks' own sums cause over %.0f%% of the squared "
            "error, and no collective changes that.",
            100 * (1 - RT_NEGLIGIBLE_SHARE));
    if (!isnan(tuning->max_error))
        return rt_phrase_of(
            "Keep the default: its RMS error of %.3g is within the limit, and nothing "
            "else that is within it is clearly faster.",
            largest_default_rms(tuning));
    if (tuning->whole_job && tuning->whole_job->by_default->scaled_rms == 0)
        return rt_phrase_of("Keep the default: it makes no error at all in the recorded sums.");
    return rt_phrase_of("Keep the default: nothing that was tried meets the goal and is clearly "
                        "better, at the %zu size%s that could be judged.",
                        o->judged, rt_plural(o->judged));
}

static rt_conclusion conclude_sweep(const rt_tuning_result *tuning, const overview *o) {
    if (!o->best_switch)
        return (rt_conclusion){.verdict = why_keep(tuning, o)};
    size_t sizes = tuning->decisions.count;
    rt_conclusion conclusion = {.verdict = rt_phrase_of("Switch at %zu of %zu size%s.", o->switches,
                                                        sizes, rt_plural(sizes))};
    rt_explain(&conclusion, "At %s, %s gives %s.", bytes_of(o->best_switch).text,
               o->best_switch->advice.choice, figures_of_range(o->best_switch).text);
    return conclusion;
}

static rt_phrase subject_of(const rt_job_worth *job) {
    if (job->chosen_sites == 0)
        return rt_phrase_of("the job's sums");
    return rt_phrase_of("the sums of the %" PRIu64 " chosen site%s", job->chosen_sites,
                        rt_plural(job->chosen_sites));
}

/* Settings are chosen range by range, so they may help only where the job makes few sums. */
static bool hardly_gains(const rt_tuning_result *tuning) {
    const double most_ratio = 0.99;
    const rt_range_candidate *after = tuning->whole_job->with_settings;
    return isnan(tuning->max_error) && after->error_ratio > most_ratio &&
           !tuning->whole_job->by_default->ruled_out;
}

static rt_phrase verdict_on_job(const rt_tuning_result *tuning, const overview *o) {
    const rt_job_worth *job = tuning->whole_job;
    const rt_range_candidate *own = job->with_replacement;
    if (job->with_settings)
        return rt_phrase_of("%s with other settings of the library, %s have %s.",
                            hardly_gains(tuning)
                                ? "Switch only if the sizes that gain in the table matter to you:"
                                : "Switch:",
                            subject_of(job).text, figures_of_job(job->with_settings).text);
    if (!own)
        return why_keep(tuning, o);
    return rt_phrase_of(
        "%sNo %ssetting of the library that was tried helps, but with roundtree's %s, %s have %s.",
        job->replacement_is_too_slow ? "Keep the default, unless accuracy is worth more time. "
                                     : "",
        o->better_withheld > 0 ? "safe " : "", own->name, subject_of(job).text,
        figures_of_job(own).text);
}

static void explain_before_and_after(const rt_job_worth *job, const rt_range_candidate *after,
                                     rt_conclusion *conclusion) {
    if (!isnan(after->scaled_rms))
        rt_explain(conclusion,
                   "The typical error of such a sum goes from %.2f to %.2f units of roundoff.",
                   job->by_default->scaled_rms, after->scaled_rms);
    rt_phrase run = {""};
    if (job->seconds > 0)
        run = rt_phrase_of("; the audited run took %s", rt_phrase_of_duration(job->seconds).text);
    rt_explain(conclusion, "As timed here, the job's calls take %s before and %s after%s.",
               rt_phrase_of_duration(job->by_default->seconds).text,
               rt_phrase_of_duration(after->seconds).text, run.text);
}

static rt_conclusion conclude_job(const rt_tuning_result *tuning, const overview *o) {
    const rt_job_worth *job = tuning->whole_job;
    const rt_range_candidate *after =
        job->with_settings ? job->with_settings : job->with_replacement;
    rt_conclusion conclusion = {.verdict = verdict_on_job(tuning, o)};
    if (after)
        explain_before_and_after(job, after, &conclusion);
    if (job->with_settings && job->chosen_sites > 0)
        rt_explain(&conclusion, "The errors of the other sites were not counted, and may grow.");
    if (job->with_settings && job->with_replacement)
        rt_explain(&conclusion, "With roundtree's %s instead, the sums have %s.",
                   job->with_replacement->name, figures_of_job(job->with_replacement).text);
    if (job->other_calls > 0)
        rt_explain(&conclusion,
                   "This leaves out %" PRIu64
                   " call%s that tune cannot advise on, such as nonblocking sums and scans.",
                   job->other_calls, rt_plural(job->other_calls));
    if (o->judged > 0 && o->unjudged > 0)
        rt_explain(&conclusion, "The errors at %zu of the %zu message sizes could not be judged.",
                   o->unjudged, tuning->decisions.count);
    return conclusion;
}

rt_conclusion rt_conclude_tuning(const rt_tuning_result *tuning, rt_texts *notes) {
    overview o = overview_of(tuning);
    if (o.unjudged > 0)
        rt_add_note(notes, "%zu size%s too few rows, or known sums, to compare errors. %s",
                    o.unjudged, o.unjudged == 1 ? " has" : "s have",
                    tuning->whole_job
                        ? "Unless their sums are NaN or overflow, a new audit may record more."
                        : "Give more with --trials or --data.");
    rt_conclusion conclusion;
    if (o.first_unmet)
        conclusion = (rt_conclusion){.verdict = why_unmet(tuning, o.first_unmet)};
    else
        conclusion = tuning->whole_job ? conclude_job(tuning, &o) : conclude_sweep(tuning, &o);
    if (tuning->oversubscribed)
        rt_phrase_append(&conclusion.verdict,
                         " But the ranks were oversubscribed, so these timings mean little: tune "
                         "with a core for each rank.");
    return conclusion;
}

const char *rt_advised_replacement(const rt_tuning_result *tuning) {
    const rt_job_worth *job = tuning->whole_job;
    if (job)
        return job->with_replacement ? job->with_replacement->name : NULL;
    const rt_tuned_range *best = overview_of(tuning).best_switch;
    return best && rt_is_own_algorithm(best->advice.choice) ? best->advice.choice : NULL;
}

/* The launcher holds paths, so it may be too long for a phrase. */
static rt_status add_command(rt_texts *commands, const char *launcher, const char *program) {
    RT_OWNED char *line = NULL;
    RT_TRY(RT_NEW(line, strlen(launcher) + sizeof " " + strlen(program)));
    stpcpy(stpcpy(stpcpy(line, launcher), " "), program);
    rt_add_text(commands, line);
    return RT_OK;
}

/* A library reads its rules only as it starts. So the job that wrote them could try the algorithms
 * that they name, but only another job can try the file. */
static rt_status add_verification(const rt_tuning_result *tuning, const rt_tuned_launch *launch,
                                  rt_texts *commands, rt_texts *notes) {
    size_t settings = rt_count_settings(tuning);
    size_t ran = 0;
    for (size_t i = 0; i < tuning->decisions.count; i++) {
        const rt_setting *setting = tuning->decisions.items[i].setting;
        ran += setting && setting->forced_ran == RT_YES;
    }
    bool is_saved = launch->result_path && strcmp(launch->result_path, "-") != 0;
    rt_phrase sentence = rt_phrase_of(
        "Verified in this job: when forced, the algorithm ran at %zu of %zu size%s with a setting",
        ran, settings, rt_plural(settings));
    if (ran < settings)
        rt_phrase_append(&sentence,
                         "; at the others it gave the measured tree, but so would its fallback");
    if (launch->reads_file)
        rt_phrase_append(
            &sentence,
            ". Not verified: that the file does the same, since MPI reads it only as it starts. %s",
            is_saved ? "The --verify line checks that"
                     : "With --json FILE, tune --verify FILE checks that in a new job");
    rt_add_note(notes, "%s.", sentence.text);
    if (!launch->reads_file || !is_saved)
        return RT_OK;
    rt_phrase program =
        rt_phrase_of("roundtree-mpi tune --verify %s", rt_shell_word(launch->result_path).text);
    return add_command(commands, launch->launcher, program.text);
}

static void add_replacement(const char *algorithm, uint64_t job_ranks, rt_texts *commands,
                            rt_texts *notes) {
    rt_phrase line =
        rt_phrase_of("mpirun -n %" PRIu64 " roundtree audit --record none --replace %s -- ./app",
                     job_ranks, algorithm);
    rt_add_text(commands, line.text);
    rt_add_note(
        notes,
        "%s is roundtree's own, so no library setting gives it. The command with --replace swaps "
        "it in for all "
        "the job's sums, also for kinds that were not measured here. A program can instead call it "
        "from roundtree/mpi.h.",
        algorithm);
}

rt_status rt_list_tuning_steps(const rt_tuning_result *tuning, const rt_tuned_launch *launch,
                               rt_texts *commands, rt_texts *notes) {
    bool has_settings = rt_count_settings(tuning) > 0;
    if (launch->launcher && has_settings) {
        RT_TRY(add_command(commands, launch->launcher, "./app"));
        RT_TRY(add_verification(tuning, launch, commands, notes));
    }
    if (has_settings && tuning->whole_job)
        rt_add_note(notes, "The settings also reach the job's other reductions of these sizes, "
                           "such as maxima. Their time is not in these figures.");
    if (launch->rules_path && !has_settings)
        rt_add_note(
            notes,
            "No algorithm of the library was shown to be both safe for the job and better than its "
            "default, so %s %s.",
            launch->rules_path,
            launch->skips_file ? "was not written"
                               : "was written without rules, and changes nothing");
    const char *replacement = rt_advised_replacement(tuning);
    if (replacement)
        add_replacement(replacement, launch->job_ranks, commands, notes);
    return rt_records_status();
}

rt_conclusion rt_conclude_verification(const rt_tuning_result *tuning, rt_texts *notes) {
    size_t checked = 0;
    size_t broken = 0;
    for (size_t i = 0; i < tuning->decisions.count; i++) {
        const rt_size_decision *decision = &tuning->decisions.items[i];
        checked += decision->holds != RT_UNSET;
        broken += decision->holds == RT_NO;
        if (decision->holds == RT_NO)
            rt_add_note(notes, "At %" PRIu64 " bytes, element 0 has %.200s in place of %.200s",
                        decision->load.bytes, decision->found_newick, decision->newick);
    }
    if (broken == 0)
        return (rt_conclusion){
            .verdict = rt_phrase_of("The settings hold: at the %zu size%s checked, element 0 has "
                                    "the tree that tune promised.",
                                    checked, rt_plural(checked))};
    return (rt_conclusion){
        .verdict = rt_phrase_of(
            "The settings do not hold: %zu of %zu size%s another tree than tune promised.", broken,
            checked, checked == 1 ? " has" : "s have"),
        .next_step = {
            "Is this job started with the whole line that it printed, on the same hosts?"}};
}
