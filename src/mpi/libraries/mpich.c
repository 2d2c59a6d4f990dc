/* MPICH and its derivatives: the MPIR_CVAR variables. */
#include "mpi/libraries/variables.h"

#include "io/file.h"

#include <ctype.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

const rt_library rt_built_for = RT_MPICH;

void rt_library_allow_forcing(void) {
}

/* The ranks exchange their addresses there. Later releases may put that off. */
bool rt_library_init_waits_for_all(void) {
    return rt_is_tested_release(rt_library_release());
}

bool rt_library_hides_lost_ranks(void) {
    return false;
}

/* The check can be switched off when MPICH is built, which its version text shows, or run. */
bool rt_library_refuses_one_buffer(rt_collective collective, int64_t count) {
    (void)collective, (void)count;
    char version[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    MPI_Get_library_version(version, &length);
    return rt_is_tested_release(rt_library_release()) && !strstr(version, "error-checking") &&
           !strstr(version, "--enable-fast") && !getenv("MPIR_CVAR_ERROR_CHECKING") &&
           !getenv("MPIR_CVAR_COLL_ALIAS_CHECK");
}

static rt_phrase variable_of(rt_collective collective, const char *ending) {
    rt_phrase name = rt_phrase_of("MPIR_CVAR_%s_%s", rt_collective_names[collective], ending);
    for (char *at = name.text; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    return name;
}

rt_phrase rt_library_variable(rt_collective collective) {
    return variable_of(collective, "INTRA_ALGORITHM");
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
    *list = (rt_library_algorithms){0};
    return rt_list_algorithms(rt_library_variable(collective).text, collective, parse_description,
                              list);
}

int rt_library_parameter(rt_collective collective, const char *name) {
    static const char *const tree_types[] = {"kary",           "knomial_1",        "knomial_2",
                                             "topology_aware", "topology_aware_k", "topology_wave"};
    if (strcmp(name, "TREE_TYPE") != 0)
        return rt_read_variable(variable_of(collective, name).text);
    const char *given = getenv(variable_of(collective, name).text);
    int type = 0;
    rt_choose(name, given ? given : "knomial_1", tree_types, RT_LENGTH(tree_types), &type);
    return type;
}

rt_user_setting rt_library_user_setting(rt_collective collective) {
    return (rt_user_setting){rt_users_algorithm(collective, rt_library_variable(collective)),
                             false};
}

#define DEVICE_COLLECTIVES "MPIR_CVAR_DEVICE_COLLECTIVES"
#define ON_FALLBACK "MPIR_CVAR_COLLECTIVE_FALLBACK"

enum { ALL_DEVICE_COLLECTIVES, NO_DEVICE_COLLECTIVES, CHOSEN_DEVICE_COLLECTIVES };
enum { PRINT_FALLBACK = 1, SILENT_FALLBACK = 2 };

/* While we force an algorithm, this keeps the user's values of those two variables. */
static struct {
    bool are_set_aside;
    int device_collectives, on_fallback;
} users;

/* MPICH's device layer has collectives of its own, which ignore the choice unless switched off. And
 * a site may have made it an error that a forced algorithm cannot serve a call. */
static void make_way_for_forcing(bool forcing) {
    if (forcing == users.are_set_aside)
        return;
    if (forcing) {
        users.device_collectives = rt_read_variable(DEVICE_COLLECTIVES);
        users.on_fallback = rt_read_variable(ON_FALLBACK);
    }
    rt_write_variable(DEVICE_COLLECTIVES,
                      forcing ? NO_DEVICE_COLLECTIVES : users.device_collectives);
    rt_write_variable(ON_FALLBACK, forcing ? SILENT_FALLBACK : users.on_fallback);
    users.are_set_aside = forcing;
}

bool rt_library_device_serves(rt_collective collective) {
    int setting =
        users.are_set_aside ? users.device_collectives : rt_read_variable(DEVICE_COLLECTIVES);
    if (setting == CHOSEN_DEVICE_COLLECTIVES)
        return rt_read_variable(variable_of(collective, "DEVICE_COLLECTIVE").text);
    return setting == ALL_DEVICE_COLLECTIVES;
}

bool rt_library_has_stock_ch4(void) {
    return rt_has_variable(RT_MPICH_DEVICE_FILE) &&
           !rt_library_named_rules(RT_DEVICE_SELECTION).path[0];
}

rt_status rt_library_force(rt_collective collective, int value) {
    bool forced = value != RT_NOT_FORCED;
    if (!forced && !rt_algorithm_was_set(collective))
        return RT_OK;
    make_way_for_forcing(forced);
    rt_phrase variable = rt_library_variable(collective);
    return rt_set_algorithm(collective, variable,
                            forced ? value : rt_users_algorithm(collective, variable));
}

/* MPICH tells of a fallback on rank 0's standard error, so that goes to a file for one call. */
rt_status rt_library_ask_fallback(rt_status (*call)(void *context), void *context,
                                  rt_flag *fell_back) {
    *fell_back = RT_UNSET;
    if (!rt_is_tested_release(rt_library_release()))
        return RT_OK;
    int before = rt_read_variable(ON_FALLBACK);
    int capture = memfd_create("fallbacks", MFD_CLOEXEC);
    int terminal = dup(STDERR_FILENO);
    rt_status status = RT_OK;
    if (capture >= 0 && terminal >= 0 && rt_write_variable(ON_FALLBACK, PRINT_FALLBACK)) {
        char said[512] = "";
        fflush(stderr);
        dup2(capture, STDERR_FILENO);
        status = call(context);
        dup2(terminal, STDERR_FILENO);
        rt_write_variable(ON_FALLBACK, before);
        if (pread(capture, said, sizeof said - 1, 0) >= 0)
            *fell_back = rt_flag_of(strstr(said, "cannot be applied"));
    }
    if (capture >= 0)
        close(capture);
    if (terminal >= 0)
        close(terminal);
    return status;
}

typedef struct text_search {
    const char *marker, *found;
} text_search;

static int search_object(struct dl_phdr_info *object, size_t size, void *context) {
    static const char start[] = "{\"collective=";
    text_search *search = context;
    (void)size;
    for (size_t i = 0; i < object->dlpi_phnum && strstr(object->dlpi_name, "/libmpi"); i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_R))
            continue;
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers */
        const char *at = (const char *)(object->dlpi_addr + segment->p_vaddr);
        const char *end = at + segment->p_filesz;
        for (; (at = memmem(at, (size_t)(end - at), start, sizeof start - 1)); at++)
            if (memchr(at, '\0', (size_t)(end - at)) && strstr(at, search->marker)) {
                search->found = at;
                return 1;
            }
    }
    return 0;
}

/* MPICH takes each of its variables under three names, of which the first here wins. */
rt_rules_file rt_library_named_rules(rt_rules_kind kind) {
    static const char *const prefixes[] = {"MPIR_CVAR_", "MPIR_PARAM_", "MPICH_"};
    rt_rules_file file = {.is_enabled = true};
    if (kind != RT_MPICH_SELECTION && kind != RT_DEVICE_SELECTION)
        return file;
    file.variable = kind == RT_DEVICE_SELECTION ? RT_MPICH_DEVICE_FILE : RT_MPICH_SELECTION_FILE;
    const char *path = NULL;
    for (size_t i = 0; i < RT_LENGTH(prefixes) && !path; i++)
        path = getenv(rt_phrase_of("%s%s", prefixes[i], file.variable + strlen(prefixes[0])).text);
    snprintf(file.path, sizeof file.path, "%s", path ? path : "");
    return file;
}

/* A selection file must be whole, and no call gives the built-in one. It is a string in the
 * library. */
char *rt_library_selection(bool of_device) {
    const char *path = getenv(of_device ? RT_MPICH_DEVICE_FILE : RT_MPICH_SELECTION_FILE);
    RT_SCOPED_BYTES bytes = {0};
    if (path && *path)
        return rt_read_file(path, &bytes) == RT_OK ? RT_TAKE(bytes.data) : NULL;
    text_search search = {
        of_device ? "composition=MPIDI_Allreduce" : "algorithm=MPIR_Allreduce_intra", NULL};
    dl_iterate_phdr(search_object, &search);
    return search.found ? strdup(search.found) : NULL;
}

rt_component rt_library_component(rt_collective collective, int value) {
    (void)collective, (void)value;
    return (rt_component){""};
}

size_t rt_library_rivals(rt_collective collective, rt_component rivals[RT_MAX_COMPONENTS]) {
    (void)collective, (void)rivals;
    return 0;
}
