/* SimGrid, which has no MPI_T: smpirun's flags choose the algorithms. */
#include "mpi/library.h"

const rt_library rt_built_for = RT_OTHER_LIBRARY;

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

rt_component rt_library_component(rt_collective collective, int value) {
    (void)collective, (void)value;
    return (rt_component){""};
}

size_t rt_library_rivals(rt_collective collective, rt_component rivals[RT_MAX_COMPONENTS]) {
    (void)collective, (void)rivals;
    return 0;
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

rt_rules_file rt_library_named_rules(rt_rules_kind kind) {
    (void)kind;
    return (rt_rules_file){0};
}

bool rt_library_has_variable(const char *name) {
    (void)name;
    return false;
}
