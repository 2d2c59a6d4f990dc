/* The files and the mpirun flags that bring `tune`'s decisions about in Open MPI. */
#include "settings/settings.h"

#include <limits.h>
#include <string.h>

rt_writer *rt_open_mpi_rules_writer(rt_mpi_release release) {
    return release.major >= 6 ? rt_write_open_mpi_json_rules : rt_write_open_mpi_rules;
}

/* A forced algorithm may come from a site's file, so the line must undo it where it would harm. */
static void write_clearing_flags(FILE *out, json_t *document, rt_mpi_release release) {
    RT_EACH (forced, rt_get(document, RT_KEY(forced_variables))) {
        const char *variable = rt_get_text(forced, RT_KEY(variable));
        bool ignored = json_is_true(rt_get(forced, RT_KEY(ignored)));
        if (!ignored && !rt_has_setting(document, rt_get_text(forced, RT_KEY(collective))))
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

/* The component that would keep a setting from its calls; "" if there is none. */
static const char *rival_of_tuned(const json_t *document) {
    RT_EACH (row, rt_get(document, RT_KEY(decisions)))
        if (rt_get(row, RT_KEY(setting)) && rt_get(row, RT_KEY(component)) &&
            !rt_text_is(row, RT_KEY(component), "tuned"))
            return rt_get_text(row, RT_KEY(component));
    return "";
}

/* Leaving han out would change every collective of the job. Its own rules pass on just our calls.
 */
static rt_status make_way(FILE *out, json_t *document, const rt_destination *destination) {
    const char *rules_path = destination->rules_path;
    const char *rival = rival_of_tuned(document);
    if (strcmp(rival, "han") == 0 && rt_han_takes_rules(destination->release)) {
        char path[PATH_MAX + 8];
        snprintf(path, sizeof path, "%.4096s.han", rules_path);
        RT_TRY(rt_write_file(path, rt_write_han_rules, document));
        fputs(" --mca coll_han_use_dynamic_file_rules 1 --mca coll_han_dynamic_rules_filename ",
              out);
        rt_print_path(out, path);
        rt_note(document,
                "han serves these calls, so %s alone has no effect. %s makes han pass on the "
                "sizes that have a setting, and keep the others.",
                rules_path, path);
    } else if (*rival) {
        fprintf(out, " --mca coll_%s_priority 0", rival);
        rt_note(document,
                "%s serves these calls, so the mpirun line lowers its priority. That reaches "
                "all the job's collectives, also those that were not measured.",
                rival);
    }
    return RT_OK;
}

rt_status rt_hand_over_to_open_mpi(json_t *document, const rt_destination *destination,
                                   char **launcher) {
    const char *path = destination->rules_path;
    if (path)
        RT_TRY(rt_write_file(path, rt_open_mpi_rules_writer(destination->release), document));
    if (!path || strcmp(path, "-") == 0) {
        if (rt_has_setting(document, NULL))
            rt_note(document,
                    "--rules FILE writes the library's settings, and gives the mpirun line.");
        return RT_OK;
    }
    size_t length;
    FILE *out = open_memstream(launcher, &length);
    if (!out)
        return RT_FAIL(RT_FAILURE, "out of memory");
    fprintf(out,
            "mpirun -n %.0f --mca coll_tuned_use_dynamic_rules 1 --mca "
            "coll_tuned_dynamic_rules_filename ",
            rt_get_number(rt_get(document, RT_KEY(environment)), RT_KEY(job_ranks)));
    rt_print_path(out, path);
    write_clearing_flags(out, document, destination->release);
    rt_status status = make_way(out, document, destination);
    fclose(out);
    return status;
}
