#include "settings/mpich_settings.h"

#include "document/json.h"
#include "settings/mpich_selection.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

typedef struct variable {
    const char *name, *value;
} variable;

/* The variables that the job needs, each once. */
typedef struct environment {
    variable variables[2 + RT_COLLECTIVES]; /* two general ones, and one for each collective */
    size_t count;
    bool by_file; /* the values are the paths of selection files, which are kept below */
    char selection_path[PATH_MAX + sizeof ".selection.json"];
    char device_path[PATH_MAX + sizeof ".device.json"];
} environment;

static void set_once(environment *e, const char *name, const char *value) {
    for (size_t i = 0; i < e->count; i++)
        if (strcmp(e->variables[i].name, name) == 0)
            return;
    e->variables[e->count++] = (variable){name, value};
}

/* A variable reaches every call of its collective, so all those decisions must want its value. */
static bool suits_whole_collective(const rt_tuning_result *tuning, const rt_size_decision *own) {
    for (size_t i = 0; i < tuning->decisions.count; i++) {
        const rt_size_decision *other = &tuning->decisions.items[i];
        if (other->load.collective == own->load.collective &&
            (!other->setting || strcmp(other->setting->algorithm, own->setting->algorithm) != 0))
            return false;
    }
    return true;
}

static void force_algorithms(const rt_tuning_result *tuning, environment *e) {
    for (size_t i = 0; i < tuning->decisions.count; i++) {
        const rt_size_decision *decision = &tuning->decisions.items[i];
        if (!decision->setting || !suits_whole_collective(tuning, decision))
            continue;
        set_once(e, "MPIR_CVAR_DEVICE_COLLECTIVES", "none");
        /* Under "error", a call that the algorithm cannot serve would abort the job. */
        set_once(e, "MPIR_CVAR_COLLECTIVE_FALLBACK", "silent");
        set_once(e, decision->setting->variable, decision->setting->algorithm);
    }
}

static rt_status write_json(FILE *out, const void *content) {
    return rt_dump_json(out, content, 1);
}

/* The length of the path without its ending ".json", if it has one. */
static size_t stem_length(const char *path) {
    size_t length = strlen(path);
    size_t ending = strlen(".json");
    return length > ending && strcmp(path + length - ending, ".json") == 0 ? length - ending
                                                                           : length;
}

static bool is_named_json(const char *path) {
    return stem_length(path) < strlen(path);
}

/* Writes NAME.selection.json, or NAME.json if --rules names that. Then writes NAME.device.json if
 * the device's selection has to change. */
static rt_status write_selections(const rt_settings_request *request, environment *e) {
    const char *path = request->rules_path;
    int stem = (int)RT_MIN(stem_length(path), PATH_MAX);
    snprintf(e->selection_path, sizeof e->selection_path, "%.*s%s.json", stem, path,
             is_named_json(path) ? "" : ".selection");
    snprintf(e->device_path, sizeof e->device_path, "%.*s.device.json", stem, path);

    RT_OWNED_BY(json_t) *selection = json_deep_copy(request->selection);
    RT_TRY(rt_add_to_mpich_selection(request, RT_MPICH_ABOVE_DEVICE, selection));
    RT_TRY(rt_write_file(e->selection_path, write_json, selection));
    set_once(e, RT_MPICH_SELECTION_FILE, e->selection_path);
    if (!request->device_selection)
        return RT_OK;

    RT_OWNED_BY(json_t) *device = json_deep_copy(request->device_selection);
    RT_TRY(rt_add_to_mpich_selection(request, RT_MPICH_DEVICE, device));
    if (json_equal(device, request->device_selection))
        return RT_OK;
    set_once(e, RT_MPICH_DEVICE_FILE, e->device_path);
    return rt_write_file(e->device_path, write_json, device);
}

static void print_variables(FILE *out, const environment *e, const char *before,
                            const char *after) {
    for (size_t i = 0; i < e->count; i++) {
        fprintf(out, "%s%s=", before, e->variables[i].name);
        if (e->by_file)
            rt_print_path(out, e->variables[i].value);
        else
            fputs(e->variables[i].value, out);
        fputs(after, out);
    }
}

static rt_status write_script(FILE *out, const void *content) {
    const environment *e = content;
    fprintf(out, "# Source this before mpirun; written by roundtree-mpi tune.%s\n",
            e->by_file ? "" : " It applies to every size.");
    print_variables(out, e, "export ", "\n");
    return RT_OK;
}

static void note_limits_of_forcing(const rt_settings_request *request, const environment *e,
                                   rt_texts *notes) {
    if (e->count == 0)
        rt_add_note(
            notes, "A variable holds for all of MPICH's communicators, and no one suits them all.");
    else
        rt_add_note(notes, "MPICH's variables also apply to sizes that were not measured.");
    if (rt_has_rules_file(request))
        rt_add_note(
            notes, "No selection file was written, as this library's own selection was not found.");
    else
        rt_add_note(notes,
                    "--rules FILE writes a selection file, which keeps to the measured sizes.");
}

rt_status rt_write_mpich_settings(const rt_settings_request *request, char **launcher,
                                  rt_texts *notes) {
    const char *path = request->rules_path;
    environment e = {.by_file = request->selection != NULL};
    if (e.by_file)
        RT_TRY(write_selections(request, &e));
    else
        force_algorithms(request->tuning, &e);
    if (path && !(e.by_file && is_named_json(path)))
        RT_TRY(rt_write_file(path, write_script, &e));
    if (rt_count_settings(request->tuning) == 0)
        return RT_OK;
    if (!e.by_file)
        note_limits_of_forcing(request, &e, notes);
    if (e.count == 0)
        return RT_OK;
    size_t length;
    FILE *out = open_memstream(launcher, &length);
    if (!out)
        return RT_FAIL(RT_FAILURE, "out of memory");
    print_variables(out, &e, "", " ");
    fprintf(out, "mpirun -n %" PRIu64, request->job_ranks);
    fclose(out);
    return RT_OK;
}
