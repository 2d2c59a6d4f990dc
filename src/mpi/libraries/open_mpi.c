/* Open MPI: the variables of coll/tuned and coll/han, and of coll/libnbc for nonblocking calls. */
#include "mpi/libraries/variables.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define DYNAMIC_RULES "coll_tuned_use_dynamic_rules"
#define RULES_FILE "coll_tuned_dynamic_rules_filename"

const rt_library rt_built_for = RT_OPEN_MPI;

/* Some settings are read from the library's own variables, where an audit must not disturb the job.
 * Starting MPI_T would load every component, and can change the job's level of thread support. */
static bool is_known_to_be(const char *symbol, bool value) {
    const bool *setting = dlsym(RTLD_DEFAULT, symbol);
    return setting && *setting == value;
}

bool rt_library_init_waits_for_all(void) {
    return rt_is_tested_release(rt_library_release()) &&
           is_known_to_be("ompi_async_mpi_init", false) &&
           is_known_to_be("opal_pmix_base_async_modex", false);
}

/* This is `mpirun --enable-recovery`. */
bool rt_library_hides_lost_ranks(void) {
    return is_known_to_be("orte_enable_recovery", true);
}

bool rt_library_refuses_one_buffer(rt_collective collective, int64_t count) {
    return (collective == RT_REDUCE || (collective == RT_ALLREDUCE && count > 1)) &&
           is_known_to_be("ompi_mpi_param_check", true);
}

static bool rules_are_ours; /* we, not the user, switched dynamic rules on */

static rt_rules_file idle_rules; /* the user's, as they were before we did that */

/* A component that is not loaded has no variables, but the environment still shows a file's name.
 */
static rt_rules_file read_rules_setting(const char *variable, const char *enabler) {
    rt_rules_file file = {
        .variable = variable, .enabler = enabler, .is_enabled = rt_read_variable(enabler)};
    const char *given = getenv(rt_phrase_of("OMPI_MCA_%s", variable).text);
    if (!rt_read_text_variable(variable, file.path, sizeof file.path) && given)
        snprintf(file.path, sizeof file.path, "%s", given);
    return file;
}

/* The settings may come from a file, and reading them here would fix them for good. So a child
 * reads them, into memory that it shares with us. */
static rt_rules_file read_tuned_rules_in_child(void) {
    rt_rules_file file = {0};
    rt_rules_file *shared =
        mmap(NULL, sizeof file, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return file;
    pid_t child = fork();
    if (child == 0) {
        *shared = read_rules_setting(RULES_FILE, DYNAMIC_RULES);
        _exit(0);
    }
    if (child > 0 && waitpid(child, NULL, 0) == child)
        file = *shared;
    munmap(shared, sizeof file);
    return file;
}

void rt_library_allow_forcing(void) {
    idle_rules = read_tuned_rules_in_child();
    rules_are_ours = !idle_rules.is_enabled;
    if (!rules_are_ours)
        return;
    setenv("OMPI_MCA_" DYNAMIC_RULES, "1", 1);
    setenv("OMPI_MCA_" RULES_FILE, "", 1); /* it was idle, and must stay so */
}

rt_rules_file rt_library_named_rules(rt_rules_kind kind) {
    if (kind == RT_TUNED_RULES)
        return rules_are_ours ? idle_rules : read_rules_setting(RULES_FILE, DYNAMIC_RULES);
    if (kind == RT_HAN_RULES)
        return read_rules_setting("coll_han_dynamic_rules_filename",
                                  "coll_han_use_dynamic_file_rules");
    return (rt_rules_file){0};
}

rt_component rt_library_component(rt_collective collective, int value) {
    if (value >= RT_HAN_VALUES)
        return (rt_component){"han"};
    bool blocks = rt_blocking_form(collective) == collective;
    return blocks ? (rt_component){"tuned"} : (rt_component){"libnbc"};
}

/* -1 if it is not loaded, or is switched off. */
static int priority_of(rt_component component) {
    rt_phrase priority = rt_phrase_of("coll_%s_priority", component.name);
    rt_phrase enable = rt_phrase_of("coll_%s_enable", component.name);
    if (!rt_has_variable(priority.text) ||
        (rt_has_variable(enable.text) && !rt_read_variable(enable.text)))
        return -1;
    return rt_read_variable(priority.text);
}

size_t rt_library_rivals(rt_collective collective, rt_component rivals[RT_MAX_COMPONENTS]) {
    static const rt_component reducing[] = {{"hcoll"}, {"ucc"},   {"han"}, {"adapt"},
                                            {"xhc"},   {"acoll"}, {"sm"},  {"basic"}};
    int usual = priority_of(rt_library_component(collective, 0));
    size_t count = 0;
    bool blocks = rt_blocking_form(collective) == collective; /* basic has no others */
    for (size_t i = 0; i < RT_LENGTH(reducing) - !blocks; i++) {
        if (priority_of(reducing[i]) < RT_MAX(usual, 0))
            continue;
        size_t place = count++;
        for (; place > 0 && priority_of(rivals[place - 1]) < priority_of(reducing[i]); place--)
            rivals[place] = rivals[place - 1];
        rivals[place] = reducing[i];
    }
    return count;
}

rt_phrase rt_library_variable(rt_collective collective) {
    return rt_phrase_of("coll_%s_%s_algorithm", rt_library_component(collective, 0).name,
                        rt_collective_names[collective]);
}

/* From version 5. */
static rt_phrase variable_of_han(rt_collective collective) {
    return rt_phrase_of("coll_han_use_%s_algorithm", rt_collective_names[collective]);
}

rt_status rt_library_list(rt_collective collective, rt_library_algorithms *list) {
    *list = (rt_library_algorithms){0};
    RT_TRY(rt_list_algorithms(rt_library_variable(collective).text, collective, NULL, list));
    size_t first = list->count;
    if (rt_has_variable(variable_of_han(collective).text))
        RT_TRY(rt_list_algorithms(variable_of_han(collective).text, collective, NULL, list));
    for (size_t i = first; i < list->count; i++) {
        rt_phrase name = rt_phrase_of("han_%s", list->items[i].name);
        snprintf(list->items[i].name, sizeof list->items[i].name, "%.63s", name.text);
        list->items[i].value += RT_HAN_VALUES;
    }
    return RT_OK;
}

int rt_library_parameter(rt_collective collective, const char *name) {
    return rt_read_variable(rt_phrase_of("%s_%s", rt_library_variable(collective).text, name).text);
}

rt_user_setting rt_library_user_setting(rt_collective collective) {
    bool is_tuned = rt_blocking_form(collective) == collective && rt_has_variable(DYNAMIC_RULES);
    return (rt_user_setting){rt_users_algorithm(collective, rt_library_variable(collective)),
                             is_tuned && (rules_are_ours || !rt_read_variable(DYNAMIC_RULES))};
}

static rt_status restore(rt_collective collective) {
    rt_user_setting user = rt_library_user_setting(collective);
    return rt_set_algorithm(collective, rt_library_variable(collective),
                            user.ignored ? 0 : user.value);
}

/* RT_NOT_FORCED restores the user's. */
static rt_status force_in_han(rt_collective collective, int value) {
    static int users_plus_1[RT_COLLECTIVES];
    int *saved = &users_plus_1[collective];
    if (value == RT_NOT_FORCED && *saved == 0)
        return RT_OK;
    rt_phrase variable = variable_of_han(collective);
    *saved = *saved ? *saved : rt_read_variable(variable.text) + 1;
    if (!rt_write_variable(variable.text, value == RT_NOT_FORCED ? *saved - 1 : value))
        return RT_FAIL(RT_FAILURE, "the MPI library refused to set %s", variable.text);
    return RT_OK;
}

rt_status rt_library_force(rt_collective collective, int value) {
    bool in_han = value >= RT_HAN_VALUES;
    RT_TRY(force_in_han(collective, in_han ? value - RT_HAN_VALUES : RT_NOT_FORCED));
    /* Our dynamic rules would wake the user's idle settings, and one collective can call another.
     */
    for (rt_collective other = 0; rules_are_ours && other < RT_COLLECTIVES; other++)
        if (!rt_algorithm_was_set(other) && rt_blocking_form(other) == other &&
            rt_users_algorithm(other, rt_library_variable(other)) != 0)
            RT_TRY(restore(other));
    if (value != RT_NOT_FORCED && !in_han)
        return rt_set_algorithm(collective, rt_library_variable(collective), value);
    return rt_algorithm_was_set(collective) ? restore(collective) : RT_OK;
}

rt_status rt_library_ask_fallback(rt_status (*call)(void *context), void *context,
                                  rt_flag *fell_back) {
    (void)call, (void)context;
    *fell_back = RT_UNSET;
    return RT_OK;
}

char *rt_library_selection(bool of_device) {
    (void)of_device;
    return NULL;
}

bool rt_library_device_serves(rt_collective collective) {
    (void)collective;
    return false;
}

bool rt_library_has_stock_ch4(void) {
    return false;
}
