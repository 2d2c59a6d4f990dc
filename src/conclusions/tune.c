#include "conclusions/tune.h"

#include <inttypes.h>
#include <string.h>

/* What the wording depends on, over all the decisions. */
typedef struct overview {
    const rt_size_decision *first_unmet;
    const rt_size_decision *best_switch; /* that with the least product of error and time ratios */
    size_t switches, too_few_rows, better_withheld; /* how many decisions are of each kind */
} overview;

static bool gains_more(const rt_size_decision *a, const rt_size_decision *b) {
    return a->error_ratio * a->time_ratio < b->error_ratio * b->time_ratio;
}

static overview overview_of(const rt_tuning_result *tuning) {
    overview o = {0};
    for (size_t i = 0; i < tuning->decisions.count; i++) {
        const rt_size_decision *decision = &tuning->decisions.items[i];
        if (rt_is_unmet(decision->outcome) && !o.first_unmet)
            o.first_unmet = decision;
        if (decision->outcome == RT_SWITCH) {
            o.switches++;
            if (!o.best_switch || gains_more(decision, o.best_switch))
                o.best_switch = decision;
        }
        o.too_few_rows += decision->too_few_rows != NULL;
        o.better_withheld += decision->better_withheld;
    }
    return o;
}

/* For example, "0.61x the default's error (0.58 to 0.64) in 1.02x its time". */
static rt_phrase figures_of(const rt_size_decision *decision) {
    if (isnan(decision->error_ratio))
        return rt_phrase_of("an error that too few rows leave unknown, in %.2fx the default's time",
                            decision->time_ratio);
    const double *interval = decision->error_ratio_interval;
    rt_phrase figures = rt_phrase_of("%.2fx the default's error", decision->error_ratio);
    if (isfinite(interval[0]) && isfinite(interval[1]))
        rt_phrase_append(&figures, " (%.2f to %.2f)", interval[0], interval[1]);
    rt_phrase_append(&figures, " in %.2fx its time", decision->time_ratio);
    return figures;
}

static rt_phrase why_unmet(const rt_size_decision *unmet) {
    if (unmet->outcome == RT_NONE_ELIGIBLE)
        return rt_phrase_of("Nothing meets the goal: every candidate is ruled out; see the notes.");
    return rt_phrase_of("Nothing meets the goal at %" PRIu64 " bytes; the nearest is %s, with %s.",
                        unmet->load.bytes, unmet->nearest, figures_of(unmet).text);
}

static rt_phrase why_keep(const rt_tuning_result *tuning, const overview *o) {
    size_t judged = tuning->decisions.count - o->too_few_rows;
    if (judged == 0)
        return rt_phrase_of(
            "Keep the default: there are too few rows to show that anything is better.");
    if (o->better_withheld > 0)
        return rt_phrase_of("Keep the default: what does better could harm the job's other "
                            "reductions, and is withheld; see the notes.");
    if (tuning->decisions.items[0].outcome == RT_KEEP_LOCAL_DOMINATES)
        return rt_phrase_of(
            "Keep the default: the ranks' own sums cause over %.0f%% of the squared "
            "error, and no collective changes that.",
            100 * (1 - RT_NEGLIGIBLE_SHARE));
    return rt_phrase_of("Keep the default: nothing that was tried meets the goal and is "
                        "significantly better, at the %zu size%s with enough rows.",
                        judged, rt_plural(judged));
}

rt_conclusion rt_conclude_tuning(const rt_tuning_result *tuning, rt_texts *notes) {
    overview o = overview_of(tuning);
    if (o.too_few_rows > 0)
        rt_add_note(notes,
                    "%zu size%s too few rows to compare errors. A longer run, or an audit with "
                    "--sample all, may give more.",
                    o.too_few_rows, o.too_few_rows == 1 ? " has" : "s have");
    if (o.first_unmet)
        return (rt_conclusion){.verdict = why_unmet(o.first_unmet)};
    if (!o.best_switch)
        return (rt_conclusion){.verdict = why_keep(tuning, &o)};
    size_t decisions = tuning->decisions.count;
    rt_conclusion conclusion = {.verdict = rt_phrase_of("Switch at %zu of %zu size%s.", o.switches,
                                                        decisions, rt_plural(decisions))};
    rt_explain(&conclusion, "At %" PRIu64 " bytes, %s gives %s.", o.best_switch->load.bytes,
               o.best_switch->choice, figures_of(o.best_switch).text);
    return conclusion;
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

/* The other names that --algorithm takes are "library", "library:NAME" and "tree:TREE". */
static bool is_own_algorithm(const char *name) {
    return !rt_after_prefix(name, "library") && !rt_after_prefix(name, "tree:");
}

static void add_replacement(const char *algorithm, uint64_t job_ranks, rt_texts *commands,
                            rt_texts *notes) {
    rt_phrase line = rt_phrase_of("mpirun -n %" PRIu64 " roundtree audit --replace %s -- ./app",
                                  job_ranks, algorithm);
    rt_add_text(commands, line.text);
    rt_add_note(
        notes,
        "%s is roundtree's own, so no library setting gives it: --replace swaps it in at every "
        "size, or call it from roundtree/mpi.h.",
        algorithm);
}

rt_status rt_list_tuning_steps(const rt_tuning_result *tuning, const rt_tuned_launch *launch,
                               rt_texts *commands, rt_texts *notes) {
    bool has_settings = rt_count_settings(tuning) > 0;
    if (launch->launcher)
        RT_TRY(add_command(commands, launch->launcher, "./app"));
    if (launch->launcher && has_settings)
        RT_TRY(add_verification(tuning, launch, commands, notes));
    if (launch->rules_path && !has_settings)
        rt_add_note(
            notes,
            "No algorithm of the library was shown to be both safe for the job and better than its "
            "default, so %s changes nothing.",
            launch->rules_path);
    const rt_size_decision *best = overview_of(tuning).best_switch;
    if (best && is_own_algorithm(best->choice))
        add_replacement(best->choice, launch->job_ranks, commands, notes);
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
