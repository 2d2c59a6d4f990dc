#include "mpi/library.h"

#include "recover/algorithm.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

rt_phrase rt_library_version(void) {
    char version[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    MPI_Get_library_version(version, &length);
    rt_phrase line = {""};
    char *rest = version;
    version[strcspn(version, "\n,")] = '\0';
    for (const char *word; (word = strsep(&rest, " \t"));)
        if (strcmp(word, "Copyright") == 0)
            break;
        else if (*word && strcmp(word, "Version:") != 0)
            rt_phrase_append(&line, "%s%s", line.text[0] ? " " : "", word);
    return line;
}

/* A name is glued to the last word of the line before it, as in "algorithmsmp". */
static const char *unglued(const char *word) {
    static const char *const name_starts[] = {"sched_", "tsp_", "gentran_"};
    for (size_t i = 0; i < RT_LENGTH(name_starts); i++)
        if (strstr(word, name_starts[i]))
            return strstr(word, name_starts[i]);
    const char *after = rt_after_prefix(word, "algorithm");
    return after ? after : word;
}

/* Lines read "NAME - meaning", and names are numbered in their order, from "auto" as 0. */
void rt_parse_mpich_algorithms(const char *description, rt_library_algorithms *list) {
    int value = 0;
    for (const char *dash = description; (dash = strstr(dash, " - ")); dash++, value++) {
        const char *end = dash;
        while (end > description && end[-1] == ' ')
            end--;
        const char *start = end;
        while (start > description && (isalnum((unsigned char)start[-1]) || start[-1] == '_'))
            start--;
        if (value == 0 || list->count == RT_MAX_LIBRARY_ALGORITHMS)
            continue;
        rt_phrase word = rt_phrase_of("%.*s", (int)(end - start), start);
        snprintf(list->items[list->count].name, sizeof list->items[0].name, "%.63s",
                 unglued(word.text));
        list->items[list->count++].value = value;
    }
}

#ifndef RT_SIMGRID

#define DYNAMIC_RULES "coll_tuned_use_dynamic_rules"

static struct {
    bool started;
    bool rules_are_ours; /* we, not the user, switched dynamic rules on */
    bool forced[RT_COLLECTIVES];
    int user_value[RT_COLLECTIVES];
    int user_device_collectives;
} state;

void rt_library_finish(void) {
    if (state.started)
        MPI_T_finalize();
    state.started = false;
}

static bool find_variable(const char *name, int *index) {
    int provided;
    if (!state.started)
        state.started = MPI_T_init_thread(MPI_THREAD_SINGLE, &provided) == MPI_SUCCESS;
    return state.started && MPI_T_cvar_get_index(name, index) == MPI_SUCCESS;
}

/* Reads an int or a bool into *value, which must start at 0, or writes an int. */
static bool access_variable(const char *name, int *value, bool write) {
    int index;
    int count;
    MPI_T_cvar_handle handle;
    if (!find_variable(name, &index) ||
        MPI_T_cvar_handle_alloc(index, NULL, &handle, &count) != MPI_SUCCESS)
        return false;
    int code = write ? MPI_T_cvar_write(handle, value) : MPI_T_cvar_read(handle, value);
    MPI_T_cvar_handle_free(&handle);
    return code == MPI_SUCCESS;
}

#ifdef OPEN_MPI
/* The setting may come from a file, and reading it here would fix it for good. So a child reads it.
 */
static bool user_has_dynamic_rules(void) {
    pid_t child = fork();
    if (child == 0) {
        int on = 0;
        _exit(access_variable(DYNAMIC_RULES, &on, false) && on);
    }
    int status;
    return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
           WEXITSTATUS(status) == 1;
}

void rt_library_allow_forcing(void) {
    state.rules_are_ours = !user_has_dynamic_rules();
    if (!state.rules_are_ours)
        return;
    setenv("OMPI_MCA_" DYNAMIC_RULES, "1", 1);
    setenv("OMPI_MCA_coll_tuned_dynamic_rules_filename", "", 1); /* it was idle, and must stay so */
}

rt_phrase rt_library_variable(rt_collective collective) {
    return rt_phrase_of("coll_%s_%s_algorithm",
                        rt_blocking_form(collective) == collective ? "tuned" : "libnbc",
                        rt_collective_names[collective]);
}
#else
void rt_library_allow_forcing(void) {
}

rt_phrase rt_library_variable(rt_collective collective) {
    rt_phrase name = rt_phrase_of("MPIR_CVAR_%s_INTRA_ALGORITHM", rt_collective_names[collective]);
    for (char *at = name.text; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    return name;
}
#endif

static void list_enumeration(MPI_T_enum enumeration, rt_library_algorithms *list) {
    int items = 0;
    int length = 0;
    MPI_T_enum_get_info(enumeration, &items, NULL, &length);
    for (int i = 0; i < items && list->count < RT_MAX_LIBRARY_ALGORITHMS; i++) {
        length = sizeof list->items[0].name;
        int *value = &list->items[list->count].value;
        if (MPI_T_enum_get_item(enumeration, i, value, list->items[list->count].name, &length) ==
            MPI_SUCCESS)
            list->count += *value != 0; /* 0 leaves the choice to the library */
    }
}

rt_status rt_library_list(rt_collective collective, rt_library_algorithms *list) {
    *list = (rt_library_algorithms){0};
    snprintf(list->variable, sizeof list->variable, "%.95s", rt_library_variable(collective).text);
    int index;
    RT_REQUIRE(find_variable(list->variable, &index),
               "%s offers no choice of %s algorithms: it has no %s", rt_library_version().text,
               rt_collective_names[collective], list->variable);
    char description[4096] = "";
    int description_length = sizeof description;
    int name_length = 0;
    int unused[3];
    MPI_Datatype type;
    MPI_T_enum enumeration = MPI_T_ENUM_NULL;
    MPI_T_cvar_get_info(index, NULL, &name_length, &unused[0], &type, &enumeration, description,
                        &description_length, &unused[1], &unused[2]);
    if (enumeration != MPI_T_ENUM_NULL)
        list_enumeration(enumeration, list);
    else
        rt_parse_mpich_algorithms(description, list);
    RT_REQUIRE(list->count > 0, "%s does not name the values of %s", rt_library_version().text,
               list->variable);
    return RT_OK;
}

int rt_library_parameter(rt_collective collective, const char *name) {
    int value = 0;
    access_variable(rt_phrase_of("%s_%s", rt_library_variable(collective).text, name).text, &value,
                    false);
    return value;
}

rt_user_setting rt_library_user_setting(rt_collective collective) {
    rt_phrase variable = rt_library_variable(collective);
    rt_user_setting setting = {state.user_value[collective], false};

    if (!state.forced[collective])
        access_variable(variable.text, &setting.value, false);
    int rules = 0;
    if (rt_blocking_form(collective) == collective && access_variable(DYNAMIC_RULES, &rules, false))
        setting.ignored = !rules || state.rules_are_ours;
    return setting;
}

/* MPICH's device layer has collectives of its own, which ignore the choice unless switched off. */
static void switch_device_collectives(bool off) {
    enum { NONE = 1 };
    static bool is_off;
    static const char name[] = "MPIR_CVAR_DEVICE_COLLECTIVES";
    if (off && !is_off)
        access_variable(name, &state.user_device_collectives, false);
    int value = off ? NONE : state.user_device_collectives;
    if (off != is_off)
        access_variable(name, &value, true);
    is_off = off;
}

static rt_status set_algorithm(rt_collective collective, int value) {
    rt_phrase variable = rt_library_variable(collective);
    rt_user_setting user = rt_library_user_setting(collective);
    state.user_value[collective] = user.value;
    state.forced[collective] = true;
    if (value == RT_NOT_FORCED)
        value = user.ignored ? 0 : user.value;
    if (!access_variable(variable.text, &value, true))
        return RT_FAIL(RT_FAILURE, "the MPI library refused to set %s to %d", variable.text, value);
    return RT_OK;
}

rt_status rt_library_force(rt_collective collective, int value) {
    /* Our dynamic rules would wake the user's idle settings, and one collective can call another.
     */
    for (rt_collective other = 0; state.rules_are_ours && other < RT_COLLECTIVES; other++)
        if (!state.forced[other] && rt_blocking_form(other) == other &&
            rt_library_user_setting(other).value != 0)
            RT_TRY(set_algorithm(other, RT_NOT_FORCED));
    if (value == RT_NOT_FORCED && !state.forced[collective])
        return RT_OK;
    switch_device_collectives(value != RT_NOT_FORCED);
    return set_algorithm(collective, value);
}

#else /* SimGrid has no MPI_T. */

void rt_library_allow_forcing(void) {
}

void rt_library_finish(void) {
}

rt_phrase rt_library_variable(rt_collective collective) {
    return rt_phrase_of("smpi/%s", rt_collective_names[collective]);
}

int rt_library_parameter(rt_collective collective, const char *name) {
    (void)collective, (void)name;
    return 0;
}

rt_status rt_library_list(rt_collective collective, rt_library_algorithms *list) {
    (void)list;
    return RT_FAIL(RT_BAD_INPUT,
                   "under SimGrid, choose the algorithm with smpirun --cfg=smpi/%s:NAME",
                   rt_collective_names[collective]);
}

rt_status rt_library_force(rt_collective collective, int value) {
    return value == RT_NOT_FORCED ? RT_OK : rt_library_list(collective, NULL);
}

rt_user_setting rt_library_user_setting(rt_collective collective) {
    (void)collective;
    return (rt_user_setting){0};
}

#endif
