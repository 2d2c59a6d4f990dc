#include "report/settings.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* One value for each variable, or none where communicator sizes want different ones. */
static json_t *mpich_settings(const json_t *document) {
    json_t *settings = json_object();
    RT_EACH (row, rt_get(document, RT_KEY(decisions))) {
        const json_t *setting = rt_get(row, RT_KEY(setting));
        bool agreed = setting;
        RT_EACH (other, rt_get(document, RT_KEY(decisions)))
            agreed &=
                !rt_text_is(other, RT_KEY(collective), rt_get_text(row, RT_KEY(collective))) ||
                rt_text_is(other, RT_KEY(library_choice), rt_get_text(row, RT_KEY(library_choice)));
        if (!agreed)
            continue;
        rt_put_text(settings, "MPIR_CVAR_DEVICE_COLLECTIVES", "none");
        /* Under "error", a call that the algorithm cannot serve would abort the job. */
        rt_put_text(settings, "MPIR_CVAR_COLLECTIVE_FALLBACK", "silent");
        rt_put_text(settings, rt_get_text(setting, RT_KEY(variable)),
                    rt_get_text(setting, RT_KEY(algorithm)));
    }
    return settings;
}

rt_status rt_write_mpich_settings(FILE *out, const void *content) {
    RT_OWNED_BY(json_t) *settings = mpich_settings(content);
    const char *variable;
    json_t *value;
    fputs("# Source this before mpirun; written by roundtree-mpi tune. It applies to every size.\n",
          out);
    json_object_foreach (settings, variable, value)
        fprintf(out, "export %s=%s\n", variable, json_string_value(value));
    return RT_OK;
}

rt_writer *rt_open_mpi_rules_writer(rt_mpi_release release) {
    return release.major >= 6 ? rt_write_open_mpi_json_rules : rt_write_open_mpi_rules;
}

static void write_shell_word(FILE *out, const char *word) {
    fputc('\'', out);
    for (; *word; word++)
        fputs(*word == '\'' ? "'\\''" : (char[]){*word, '\0'}, out);
    fputc('\'', out);
}

static bool has_setting_for(const json_t *document, const char *collective) {
    RT_EACH (row, rt_get(document, RT_KEY(decisions)))
        if (rt_text_is(row, RT_KEY(collective), collective) && rt_get(row, RT_KEY(setting)))
            return true;
    return false;
}

/* A forced algorithm may come from a site's file, so the line must undo it where it would harm. */
static void write_clearing_flags(FILE *out, json_t *document, rt_mpi_release release) {
    RT_EACH (forced, rt_get(document, RT_KEY(forced_variables))) {
        const char *variable = rt_get_text(forced, RT_KEY(variable));
        bool ignored = json_is_true(rt_get(forced, RT_KEY(ignored)));
        if (!ignored && !has_setting_for(document, rt_get_text(forced, RT_KEY(collective))))
            continue;
        if (ignored || release.major >= 5)
            fprintf(out, " --mca %s 0", variable);
        if (ignored)
            rt_note(
                document,
                "%s is set but idle. Dynamic rules would wake it, so the mpirun line clears it.",
                variable);
        else if (release.major >= 5)
            rt_note(
                document,
                "%s is set, and beats the rules file in this Open MPI, so the mpirun line clears "
                "it. Sizes without a rule then get the built-in choice, which was not measured.",
                variable);
        else
            rt_note(document,
                    "%s is set. The rules file beats it in this Open MPI; keep it for the sizes "
                    "without a rule.",
                    variable);
    }
}

static void add_open_mpi_command(json_t *document, rt_mpi_release release, const char *rules_path) {
    char absolute[PATH_MAX];
    RT_OWNED char *line = NULL;
    size_t length;
    FILE *out = open_memstream(&line, &length);
    if (!out)
        return;
    fprintf(out,
            "mpirun -n %.0f --mca coll_tuned_use_dynamic_rules 1 --mca "
            "coll_tuned_dynamic_rules_filename ",
            rt_get_number(rt_get(document, RT_KEY(environment)), RT_KEY(job_ranks)));
    write_shell_word(out, realpath(rules_path, absolute) ? absolute : rules_path);
    write_clearing_flags(out, document, release);
    fputs(" ./app", out);
    fclose(out);
    rt_append(document, RT_KEY(commands), rt_json_text(line));
}

static void add_mpich_command(json_t *document) {
    RT_OWNED_BY(json_t) *settings = mpich_settings(document);
    rt_phrase line = {""};
    const char *variable;
    json_t *value;
    json_object_foreach (settings, variable, value)
        rt_phrase_append(&line, "%s=%s ", variable, json_string_value(value));
    if (!line.text[0]) {
        rt_note(document,
                "MPICH takes one setting for all communicators, and no one suits them all.");
        return;
    }
    rt_phrase_append(&line, "mpirun -n %.0f ./app",
                     rt_get_number(rt_get(document, RT_KEY(environment)), RT_KEY(job_ranks)));
    rt_append(document, RT_KEY(commands), rt_json_text(line.text));
    rt_note(document,
            "MPICH's variables cannot be fenced: they also apply to sizes that were not measured.");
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

static bool is_better_withheld(const json_t *decisions) {
    RT_EACH (row, decisions)
        if (json_is_true(rt_get(row, RT_KEY(better_withheld))))
            return true;
    return false;
}

static rt_phrase sentence_for(const json_t *decisions, const json_t *unmet, const json_t *headline,
                              size_t switches) {
    const json_t *row = unmet ? unmet : headline;
    rt_phrase figures = rt_phrase_of("%.2fx the default's error in %.2fx its time",
                                     rt_get_number(row, RT_KEY(error_ratio)),
                                     rt_get_number(row, RT_KEY(time_ratio)));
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
    if (is_better_withheld(decisions))
        return rt_phrase_of("Keep the default: what does better could harm the job's other "
                            "reductions, and is withheld; see the notes.");
    if (rt_text_is(json_array_get(decisions, 0), RT_KEY(outcome), "keep-local"))
        return rt_phrase_of("Keep the default: the ranks' own sums cause over 90%% of the squared "
                            "error, and no collective changes that.");
    return rt_phrase_of("Keep the default: nothing that meets the goal is significantly better.");
}

void rt_conclude_tuning(json_t *document, bool is_open_mpi, rt_mpi_release release,
                        const char *rules_path) {
    const json_t *decisions = rt_get(document, RT_KEY(decisions));
    const json_t *unmet = NULL;
    const json_t *headline = NULL;
    size_t switches = 0;
    bool has_setting = false;
    RT_EACH (row, decisions) {
        bool switched = rt_text_is(row, RT_KEY(outcome), "switch");
        unmet = !unmet && rt_text_is(row, RT_KEY(outcome), "unmet") ? row : unmet;
        headline = switched && gains_more(row, headline) ? row : headline;
        switches += switched;
        has_setting |= rt_get(row, RT_KEY(setting)) != NULL;
    }
    rt_put_text(document, RT_KEY(conclusion),
                sentence_for(decisions, unmet, headline, switches).text);
    if (is_open_mpi && rules_path && strcmp(rules_path, "-") != 0)
        add_open_mpi_command(document, release, rules_path);
    else if (is_open_mpi && has_setting)
        rt_note(document, "--rules FILE writes the library's settings, and gives the mpirun line.");
    else if (has_setting)
        add_mpich_command(document);
    if (rules_path && !has_setting)
        rt_note(document,
                "No algorithm of the library is both safe for the job and better than its default, "
                "so %s changes nothing.",
                rules_path);
    add_replacement_command(document, headline);
}
