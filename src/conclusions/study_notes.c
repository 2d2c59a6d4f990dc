#include "conclusions/study_notes.h"

#include "conclusions/divergence.h"
#include "conclusions/sensitivity.h"
#include "conclusions/study_causes.h"
#include "conclusions/study_words.h"

enum { MOST_FAILURES_WITH_COMMANDS = 2 };

/* "1 time in 20", in the note on what a few runs can miss. */
#define CHANCE_OF_A_MISS 0.05

/* An effect that shows in a share p of all runs is missed by n runs with the chance (1 - p)^n. */
static void note_what_runs_can_show(const rt_study_result *study, rt_texts *notes) {
    const rt_sensitivity_result *r = &study->document;
    double share = 1 - pow(CHANCE_OF_A_MISS, 1 / (double)study->variations);
    if (r->unreplaced_calls > 0)
        rt_add_note(notes, "%.0f of the job's %.0f MPI sums were varied.", r->replaced_calls,
                    r->replaced_calls + r->unreplaced_calls);
    else if (r->replaced_calls == 1)
        rt_add_note(notes, "The job's one MPI sum was varied.");
    else if (r->replaced_calls > 1)
        rt_add_note(notes, "All %.0f MPI sums were varied.", r->replaced_calls);
    if (r->mpi4py_objects)
        rt_add_note(
            notes,
            "mpi4py's lower-case reductions send objects from rank to rank, and could not be "
            "varied. Allreduce on NumPy arrays can be.");
    rt_add_note(notes,
                "%s can show an effect, but not rule one out: one that shows in %.0f%% of all runs "
                "would be "
                "missed 1 time in 20. The spread is that of these runs, and no bound.",
                rt_counted(study->variations, "varied run").text, 100 * share);
    if (r->at_ranks)
        rt_add_note(notes, "The errors are a forecast of the reductions alone. Sums that are exact "
                           "in every order were left so.");
}

static void note_why_order_was_not_varied(const rt_sensitivity_result *r, rt_texts *notes) {
    const char *why = "that needs a baseline with a sum over 3 ranks or more";
    if (r->mpi4py_objects)
        why = "mpi4py's lower-case reductions are out of sight; use Allreduce on NumPy arrays";
    else if (r->replaced_calls == 0)
        why = "the baseline made no floating-point sum that could be varied";
    rt_add_note(notes, "The order of MPI's sums was not varied on its own: %s.", why);
}

static void note_what_is_unknown(const rt_study_result *study, rt_texts *notes) {
    const rt_sensitivity_result *r = &study->document;
    const rt_phrase unknown[] = {rt_varying_values_in_words(study),
                                 rt_varying_files_in_words(study)};
    for (size_t i = 0; i < RT_LENGTH(unknown) && !rt_answer_passes(study->answer); i++)
        if (unknown[i].text[0])
            rt_add_note(notes, "%s", unknown[i].text);
    if (study->assumed_costs > 0)
        rt_add_note(notes,
                    "%s that moved %s only taken for timings or amounts of memory by the words on "
                    "their lines; --watch settles that.",
                    rt_counted(study->assumed_costs, "value").text,
                    study->assumed_costs == 1 ? "was" : "were");
    if (r->undecided_values > 0 && study->answer == RT_MOVED)
        rt_add_note(notes,
                    "%s moved only in runs that were not repeated, so nothing is blamed for that.",
                    rt_counted(r->undecided_values, "more value").text);
    if (study->locates && r->culprits.count == 0 && !rt_answer_passes(study->answer))
        rt_add_note(notes, "--locate names no site: %s.",
                    study->exact_run_failed
                        ? "it needs a run with exact sums to compare with"
                        : "no change was shown to come from the order of the sums");
}

static void note_files(const rt_study_result *study, rt_texts *notes) {
    if (study->file_watch == RT_TOO_MANY_FILES)
        rt_add_note(
            notes,
            "The working folder holds too many files to watch. Start the job from a folder of "
            "its own, to have the files that it writes compared.");
    if (study->changed_originals.count > 0)
        rt_add_note(
            notes,
            "In spite of --fresh, %s changed during the study. The job or --before may reach your "
            "own files "
            "through a link, by a path in an input file, or by one that leads out of the folder.",
            rt_texts_in_words(&study->changed_originals).text);
    rt_add_note(notes, "%s Each run's output is in %s.",
                study->is_fresh
                    ? "Each run worked in its own copy of the folder."
                    : "Each run wrote the job's own files again, so they now hold the last run's "
                      "results; --fresh prevents that.",
                study->folder);
}

/* The study's own command line, with --fresh. Each copy must also lose the files that the first run
 * left in the user's folder, since we never remove those ourselves. */
static void add_fresh_command(rt_study_result *study, const rt_texts *command_line) {
    enum { AFTER_THE_COMMAND = 2 };
    RT_OWNED char *removal = NULL;
    RT_OWNED char *line = NULL;
    size_t length;
    FILE *out = open_memstream(&removal, &length);
    for (size_t i = 0; out && i < study->created_files.count; i++) {
        fputs(i == 0 ? "rm -f -- " : " ", out);
        rt_print_shell_word(out, study->created_files.items[i]);
    }
    if (!out || fclose(out) != 0 || !(out = open_memstream(&line, &length)))
        return;
    for (size_t i = 0; i < command_line->count; i++) {
        if (i == AFTER_THE_COMMAND)
            fputs(*removal ? " --fresh --before " : " --fresh", out);
        if (i == AFTER_THE_COMMAND && *removal)
            rt_print_shell_word(out, removal);
        fputs(i > 0 ? " " : "", out);
        rt_print_shell_word(out, command_line->items[i]);
    }
    if (fclose(out) == 0)
        rt_add_text(&study->document.commands, line);
}

/* The commands are printed below the notes, so a note says what each one is for. */
static void add_next_commands(rt_study_result *study) {
    rt_sensitivity_result *r = &study->document;
    for (size_t i = 0; i < RT_MIN(r->failures.count, MOST_FAILURES_WITH_COMMANDS); i++)
        rt_add_text(&r->commands, r->failures.items[i].command);
    if (r->failures.count == 1)
        rt_add_note(&r->notes, "Below is the command of the run that failed.");
    else if (r->failures.count > 1)
        rt_add_note(&r->notes, "Below are the commands of the first two runs that failed.");
    if (study->is_fresh && (r->failures.count > 0 || study->cure))
        rt_add_note(&r->notes, "The commands below make no copy, so give them in one of your own.");
    if (study->wandering.cure && !study->cure && !rt_plain_runs_jump(study)) {
        rt_add_text(&r->commands, study->wandering.cure);
        rt_add_note(&r->notes, "In production, add --record none after `audit` in the last line, "
                               "and it keeps no audit.");
    }
    if (study->cure) {
        rt_add_text(&r->commands, study->cure);
        rt_add_note(&r->notes, "The last line runs the job with %s exact.",
                    r->cured == RT_YES ? "just the culprits" : "all its sums");
    }
}

void rt_word_study(rt_study_result *study, const rt_texts *command_line) {
    rt_sensitivity_result *r = &study->document;
    rt_conclusion conclusion = rt_conclude_study(study);
    rt_set_text(&r->conclusion, rt_conclusion_text(&conclusion).text);
    if (study->answer == RT_RUNS_START_APART) {
        if (!study->state_is_shared)
            add_fresh_command(study, command_line);
    } else if (study->answer != RT_NO_SUM_REPLACED && study->answer != RT_TOO_FEW_RANKS) {
        if (r->varied & ~RT_SPLITTING_MOVERS)
            note_what_runs_can_show(study, &r->notes);
        else
            note_why_order_was_not_varied(r, &r->notes);
        if (rt_tells_divergence(study))
            rt_note_divergence(r->divergence, &r->notes);
        note_what_is_unknown(study, &r->notes);
    }
    note_files(study, &r->notes);
    add_next_commands(study);
}
