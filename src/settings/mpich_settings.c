/* The files and the variables that bring `tune`'s decisions about in MPICH. */
#include "settings/settings.h"

#include <limits.h>
#include <string.h>

/* One value for each variable, or none where communicator sizes want different ones. */
static json_t *forcing_variables(const json_t *document) {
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

static rt_status write_json(FILE *out, const void *content) {
    return rt_dump_json(out, content, 1);
}

static rt_status write_selection(const json_t *document, const json_t *selection, bool of_device,
                                 const char *path, json_t *variables) {
    RT_OWNED_BY(json_t) *changed = rt_mpich_selection(document, selection, of_device);
    if (of_device && json_equal(changed, selection))
        return RT_OK;
    json_object_set_new(variables, of_device ? RT_MPICH_DEVICE_FILE : RT_MPICH_SELECTION_FILE,
                        json_string_nocheck(path));
    return rt_write_file(path, write_json, changed);
}

static bool is_named_json(const char *path) {
    return strlen(path) > 5 && strcmp(path + strlen(path) - 5, ".json") == 0;
}

static rt_status write_selections(const json_t *document, const rt_destination *d,
                                  json_t *variables) {
    int stem =
        (int)RT_MIN(strlen(d->rules_path) - (is_named_json(d->rules_path) ? 5 : 0), PATH_MAX);
    char path[PATH_MAX + 32];
    snprintf(path, sizeof path, "%.*s%s.json", stem, d->rules_path,
             is_named_json(d->rules_path) ? "" : ".selection");
    RT_TRY(write_selection(document, d->selection, false, path, variables));
    snprintf(path, sizeof path, "%.*s.device.json", stem, d->rules_path);
    return d->device_selection
               ? write_selection(document, d->device_selection, true, path, variables)
               : RT_OK;
}

static void print_variables(FILE *out, json_t *variables, const char *before, const char *after) {
    const char *name;
    json_t *value;
    json_object_foreach (variables, name, value) {
        fprintf(out, "%s%s=", before, name);
        if (strstr(name, "JSON_FILE"))
            rt_print_path(out, json_string_value(value));
        else
            fputs(json_string_value(value), out);
        fputs(after, out);
    }
}

static rt_status write_script(FILE *out, const void *content) {
    json_t *variables = (json_t *)content;
    fprintf(out, "# Source this before mpirun; written by roundtree-mpi tune.%s\n",
            rt_get(variables, RT_MPICH_SELECTION_FILE) ? "" : " It applies to every size.");
    print_variables(out, variables, "export ", "\n");
    return RT_OK;
}

rt_status rt_hand_over_to_mpich(json_t *document, const rt_destination *destination,
                                char **launcher) {
    const char *path = destination->rules_path;
    bool by_file = destination->selection != NULL;
    RT_OWNED_BY(json_t) *variables = by_file ? json_object() : forcing_variables(document);
    if (by_file)
        RT_TRY(write_selections(document, destination, variables));
    if (path && !(by_file && is_named_json(path)))
        RT_TRY(rt_write_file(path, write_script, variables));
    if (!rt_has_setting(document, NULL))
        return RT_OK;
    if (json_object_size(variables) == 0)
        rt_note(document,
                "A variable holds for all of MPICH's communicators, and no one suits them all.");
    else if (!by_file)
        rt_note(document, "MPICH's variables also apply to sizes that were not measured.");
    if (!by_file)
        rt_note(
            document,
            path && strcmp(path, "-") != 0
                ? "No selection file was written, as this library's own selection was not found."
                : "--rules FILE writes a selection file, which keeps to the measured sizes.");
    size_t length;
    FILE *out = json_object_size(variables) > 0 ? open_memstream(launcher, &length) : NULL;
    if (!out)
        return RT_OK;
    print_variables(out, variables, "", " ");
    fprintf(out, "mpirun -n %.0f",
            rt_get_number(rt_get(document, RT_KEY(environment)), RT_KEY(job_ranks)));
    fclose(out);
    return RT_OK;
}
