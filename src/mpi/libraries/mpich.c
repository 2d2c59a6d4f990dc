/* MPICH and its derivatives: the MPIR_CVAR variables. */
#include "mpi/libraries/variables.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

const rt_library rt_built_for = RT_MPICH;

void rt_library_allow_forcing(void) {
}

rt_phrase rt_library_variable(rt_collective collective) {
    rt_phrase name = rt_phrase_of("MPIR_CVAR_%s_INTRA_ALGORITHM", rt_collective_names[collective]);
    for (char *at = name.text; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    return name;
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

/* MPICH names its algorithms only in the variable's description, whose line breaks it drops.
 * Lines read "NAME - meaning", and names are numbered in their order, from "auto" as 0. */
static void parse_description(const char *description, rt_library_algorithms *list) {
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

rt_status rt_library_list(rt_collective collective, rt_library_algorithms *list) {
    return rt_list_algorithms(collective, parse_description, list);
}

int rt_library_parameter(rt_collective collective, const char *name) {
    (void)collective, (void)name;
    return 0;
}

rt_user_setting rt_library_user_setting(rt_collective collective) {
    return (rt_user_setting){rt_users_algorithm(collective), false};
}

/* MPICH's device layer has collectives of its own, which ignore the choice unless switched off. */
static void switch_device_collectives(bool off) {
    enum { NONE = 1 };
    static const char name[] = "MPIR_CVAR_DEVICE_COLLECTIVES";
    static bool is_off;
    static int users;
    if (off && !is_off)
        users = rt_read_variable(name);
    if (off != is_off)
        rt_write_variable(name, off ? NONE : users);
    is_off = off;
}

rt_status rt_library_force(rt_collective collective, int value) {
    bool forced = value != RT_NOT_FORCED;
    if (!forced && !rt_algorithm_was_set(collective))
        return RT_OK;
    switch_device_collectives(forced);
    return rt_set_algorithm(collective, forced ? value : rt_users_algorithm(collective));
}
