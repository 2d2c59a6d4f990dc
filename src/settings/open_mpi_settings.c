#include "settings/open_mpi_settings.h"

#include "settings/rules_formats.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

rt_writer *rt_open_mpi_rules_writer(rt_mpi_release release) {
    return release.major >= 6 ? rt_write_open_mpi_json_rules : rt_write_open_mpi_rules;
}

/* A variable that forces an algorithm may come from a site's configuration file, unknown to the
 * user. So the mpirun line sets it back to 0 wherever it would interfere with the rules. */
static void clear_if_harmful(FILE *out, const rt_settings_request *request,
                             const rt_forced_variable *forced, rt_texts *notes) {
    const char *variable = forced->variable;
    if (forced->ignored == RT_YES) {
        fprintf(out, " --mca %s 0", variable);
        rt_add_note(
            notes, "%s is set but idle. Dynamic rules would wake it, so the mpirun line clears it.",
            variable);
        return;
    }
    if (!rt_has_setting_for(request->tuning, forced->collective))
        return;
    if (request->release.major >= 5) {
        fprintf(out, " --mca %s 0", variable);
        rt_add_note(
            notes,
            "%s is set, and beats the rules file in this Open MPI, so the mpirun line clears "
            "it. Sizes without a rule then get the built-in choice, which was not measured.",
            variable);
    } else {
        rt_add_note(notes,
                    "%s is set. The rules file beats it in this Open MPI; keep it for the sizes "
                    "without a rule.",
                    variable);
    }
}

/* The component other than tuned that by default serves some call with a setting, or NULL. */
static const char *component_before_tuned(const rt_tuning_result *tuning) {
    for (size_t i = 0; i < tuning->decisions.count; i++) {
        const rt_size_decision *decision = &tuning->decisions.items[i];
        if (decision->setting && decision->component && strcmp(decision->component, "tuned") != 0)
            return decision->component;
    }
    return NULL;
}

/* tuned's rules do nothing while another component serves the calls. Lowering that one's priority
 * changes every collective of the job. So if it is han and takes rules, a file of those makes it
 * pass on just the calls that have a setting. */
static rt_status route_calls_to_tuned(FILE *out, const rt_settings_request *request,
                                      rt_texts *notes) {
    const char *component = component_before_tuned(request->tuning);
    if (!component)
        return RT_OK;
    if (strcmp(component, "han") != 0 || !rt_han_takes_rules(request->release)) {
        fprintf(out, " --mca coll_%s_priority 0", component);
        rt_add_note(notes,
                    "%s serves these calls, so the mpirun line lowers its priority. That reaches "
                    "all the job's collectives, also those that were not measured.",
                    component);
        return RT_OK;
    }
    char path[PATH_MAX + sizeof ".han"];
    snprintf(path, sizeof path, "%.*s.han", PATH_MAX, request->rules_path);
    RT_TRY(rt_write_file(path, rt_write_han_rules, request));
    fputs(" --mca coll_han_use_dynamic_file_rules 1 --mca coll_han_dynamic_rules_filename ", out);
    rt_print_path(out, path);
    rt_add_note(notes,
                "han serves these calls, so %s alone has no effect. %s makes han pass on the "
                "sizes that have a setting, and keep the others.",
                request->rules_path, path);
    return RT_OK;
}

rt_status rt_write_open_mpi_settings(const rt_settings_request *request, char **launcher,
                                     rt_texts *notes) {
    const rt_tuning_result *tuning = request->tuning;
    const char *path = request->rules_path;
    if (path)
        RT_TRY(rt_write_file(path, rt_open_mpi_rules_writer(request->release), request));
    if (!rt_has_rules_file(request)) {
        if (rt_count_settings(tuning) > 0)
            rt_add_note(notes,
                        "--rules FILE writes the library's settings, and gives the mpirun line.");
        return RT_OK;
    }
    size_t length;
    FILE *out = open_memstream(launcher, &length);
    if (!out)
        return RT_FAIL(RT_FAILURE, "out of memory");
    fprintf(out, "mpirun -n %" PRIu64, request->job_ranks);
    fputs(" --mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_dynamic_rules_filename ", out);
    rt_print_path(out, path);
    /* Without a setting the line is not shown, so no note may speak of it. */
    for (size_t i = 0; i < tuning->forced_variables.count && rt_count_settings(tuning) > 0; i++)
        clear_if_harmful(out, request, &tuning->forced_variables.items[i], notes);
    rt_status status = route_calls_to_tuned(out, request, notes);
    fclose(out);
    return status;
}
