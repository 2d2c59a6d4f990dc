#include "settings/settings.h"

#include <limits.h>
#include <math.h>
#include <string.h>

bool rt_has_setting(const json_t *document, const char *collective) {
    RT_EACH (row, rt_get(document, RT_KEY(decisions)))
        if ((!collective || rt_text_is(row, RT_KEY(collective), collective)) &&
            rt_get(row, RT_KEY(setting)))
            return true;
    return false;
}

void rt_print_path(FILE *out, const char *path) {
    char absolute[PATH_MAX];
    rt_print_shell_word(out, realpath(path, absolute) ? absolute : path);
}

static void add_command(json_t *document, const char *launcher, const char *program) {
    RT_OWNED char *line = NULL;
    if (RT_NEW(line, strlen(launcher) + strlen(program) + 2) != RT_OK)
        return;
    stpcpy(stpcpy(stpcpy(line, launcher), " "), program);
    rt_append(document, RT_KEY(commands), rt_json_text(line));
}

/* A library reads a file only as it starts, so this job can try no more than the algorithms. */
static void add_verification(json_t *document, const rt_destination *destination,
                             const char *launcher) {
    size_t ran = 0;
    size_t settings = 0;
    RT_EACH (row, rt_get(document, RT_KEY(decisions))) {
        settings += rt_get(row, RT_KEY(setting)) != NULL;
        ran += json_is_true(rt_get(rt_get(row, RT_KEY(setting)), RT_KEY(forced_ran)));
    }
    bool is_saved = destination->result_path && strcmp(destination->result_path, "-") != 0;
    bool by_file = destination->release.library == RT_OPEN_MPI || destination->selection;
    rt_phrase sentence = rt_phrase_of(
        "Verified in this job: when forced, the algorithm ran at %zu of %zu size%s with a setting",
        ran, settings, rt_plural(settings));
    if (ran < settings)
        rt_phrase_append(&sentence,
                         "; at the others it gave the measured tree, but so would its fallback");
    if (by_file)
        rt_phrase_append(
            &sentence,
            ". Not verified: that the file does the same, since MPI reads it only as it starts. %s",
            is_saved ? "The --verify line checks that"
                     : "With --json FILE, tune --verify FILE checks that in a new job");
    rt_note(document, "%s.", sentence.text);
    if (by_file && is_saved)
        add_command(document, launcher,
                    rt_phrase_of("roundtree-mpi tune --verify %s",
                                 rt_shell_word(destination->result_path).text)
                        .text);
}

static void add_replacement_command(json_t *document, const json_t *row) {
    const char *choice = rt_get_text(row, RT_KEY(choice));
    if (!row || rt_after_prefix(choice, "library") || rt_after_prefix(choice, "tree:"))
        return;
    rt_append(document, RT_KEY(commands),
              json_sprintf("mpirun -n %.0f roundtree audit --replace %s -- ./app",
                           rt_get_number(rt_get(document, RT_KEY(environment)), RT_KEY(job_ranks)),
                           choice));
    rt_note(document,
            "%s is roundtree's own, so no library setting gives it: --replace swaps it in at every "
            "size, or call it from roundtree/mpi.h.",
            choice);
}

/* The switch that cuts the error most or, failing that, the time. */
static bool gains_more(const json_t *row, const json_t *than) {
    return !than ||
           rt_get_number(row, RT_KEY(error_ratio)) * rt_get_number(row, RT_KEY(time_ratio)) <
               rt_get_number(than, RT_KEY(error_ratio)) * rt_get_number(than, RT_KEY(time_ratio));
}

static size_t count_with(const json_t *decisions, const char *key) {
    size_t count = 0;
    RT_EACH (row, decisions)
        count += rt_get(row, key) != NULL;
    return count;
}

static rt_phrase figures_of(const json_t *row) {
    rt_phrase figures =
        rt_phrase_of("%.2fx the default's error", rt_get_number(row, RT_KEY(error_ratio)));
    if (rt_get(row, RT_KEY(error_ratio_interval)))
        rt_phrase_append(&figures, " (%.2f to %.2f)",
                         rt_get_item(row, RT_KEY(error_ratio_interval), 0),
                         rt_get_item(row, RT_KEY(error_ratio_interval), 1));
    if (!rt_get(row, RT_KEY(error_ratio)))
        figures = rt_phrase_of("an error that too few rows leave unknown,");
    rt_phrase_append(&figures, " in %.2fx %s time", rt_get_number(row, RT_KEY(time_ratio)),
                     rt_get(row, RT_KEY(error_ratio)) ? "its" : "the default's");
    return figures;
}

static rt_phrase sentence_for(const json_t *decisions, const json_t *unmet, const json_t *headline,
                              size_t switches) {
    const json_t *row = unmet ? unmet : headline;
    rt_phrase figures = figures_of(row);
    size_t judged = json_array_size(decisions) - count_with(decisions, RT_KEY(too_few_rows));
    if (unmet && !rt_get(unmet, RT_KEY(nearest)))
        return rt_phrase_of("Nothing meets the goal: every candidate is ruled out; see the notes.");
    if (unmet)
        return rt_phrase_of("Nothing meets the goal at %.0f bytes; the nearest is %s, with %s.",
                            rt_get_number(row, RT_KEY(bytes)), rt_get_text(row, RT_KEY(nearest)),
                            figures.text);
    if (headline)
        return rt_phrase_of("Switch at %zu of %zu size%s. At %.0f bytes, %s gives %s.", switches,
                            json_array_size(decisions), rt_plural(json_array_size(decisions)),
                            rt_get_number(row, RT_KEY(bytes)), rt_get_text(row, RT_KEY(choice)),
                            figures.text);
    if (judged == 0)
        return rt_phrase_of(
            "Keep the default: there are too few rows to show that anything is better.");
    if (count_with(decisions, RT_KEY(better_withheld)) > 0)
        return rt_phrase_of("Keep the default: what does better could harm the job's other "
                            "reductions, and is withheld; see the notes.");
    if (rt_text_is(json_array_get(decisions, 0), RT_KEY(outcome), "keep-local"))
        return rt_phrase_of("Keep the default: the ranks' own sums cause over 90%% of the squared "
                            "error, and no collective changes that.");
    return rt_phrase_of("Keep the default: nothing that was tried meets the goal and is "
                        "significantly better, at the %zu size%s with enough rows.",
                        judged, rt_plural(judged));
}

/* Returns the decision that it leads with, if that is a switch. */
static const json_t *conclude(json_t *document) {
    const json_t *decisions = rt_get(document, RT_KEY(decisions));
    const json_t *unmet = NULL;
    const json_t *headline = NULL;
    size_t switches = 0;
    RT_EACH (row, decisions) {
        bool switched = rt_text_is(row, RT_KEY(outcome), "switch");
        unmet = !unmet && rt_text_is(row, RT_KEY(outcome), "unmet") ? row : unmet;
        headline = switched && gains_more(row, headline) ? row : headline;
        switches += switched;
    }
    rt_put_text(document, RT_KEY(conclusion),
                sentence_for(decisions, unmet, headline, switches).text);
    size_t unjudged = count_with(decisions, RT_KEY(too_few_rows));
    if (unjudged > 0)
        rt_note(document,
                "%zu size%s too few rows to compare errors. A longer run, or an audit with "
                "--sample all, may give more.",
                unjudged, unjudged == 1 ? " has" : "s have");
    return headline;
}

rt_status rt_hand_over_tuning(json_t *document, const rt_destination *destination) {
    const json_t *headline = conclude(document);
    RT_OWNED char *launcher = NULL;
    RT_TRY(destination->release.library == RT_OPEN_MPI
               ? rt_hand_over_to_open_mpi(document, destination, &launcher)
               : rt_hand_over_to_mpich(document, destination, &launcher));
    if (launcher)
        add_command(document, launcher, "./app");
    if (launcher && rt_has_setting(document, NULL))
        add_verification(document, destination, launcher);
    if (destination->rules_path && !rt_has_setting(document, NULL))
        rt_note(
            document,
            "No algorithm of the library was shown to be both safe for the job and better than its "
            "default, so %s changes nothing.",
            destination->rules_path);
    add_replacement_command(document, headline);
    return RT_OK;
}
