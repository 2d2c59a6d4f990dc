#include "mpi/libraries/variables.h"

#include "base/memory.h"

#include <stdio.h>

static struct {
    bool started;
    bool was_set[RT_COLLECTIVES];
    int user_value[RT_COLLECTIVES];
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

int rt_read_variable(const char *name) {
    int value = 0;
    access_variable(name, &value, false);
    return value;
}

bool rt_has_variable(const char *name) {
    int index;
    return find_variable(name, &index);
}

bool rt_library_has_variable(const char *name) {
    return rt_has_variable(name);
}

/* Open MPI copies the whole value, whatever length it has promised, so the buffer is a large one.
 */
bool rt_read_text_variable(const char *name, char *text, size_t size) {
    enum { MOST_BYTES = 1 << 18 };
    int index;
    int count;
    MPI_T_cvar_handle handle;
    RT_OWNED char *value = NULL;
    if (!find_variable(name, &index) || RT_NEW(value, MOST_BYTES) != RT_OK ||
        MPI_T_cvar_handle_alloc(index, NULL, &handle, &count) != MPI_SUCCESS)
        return false;
    bool was_read = count < MOST_BYTES && MPI_T_cvar_read(handle, value) == MPI_SUCCESS;
    MPI_T_cvar_handle_free(&handle);
    if (was_read)
        snprintf(text, size, "%s", value);
    return was_read;
}

bool rt_write_variable(const char *name, int value) {
    return access_variable(name, &value, true);
}

int rt_users_algorithm(rt_collective collective, rt_phrase variable) {
    return state.was_set[collective] ? state.user_value[collective]
                                     : rt_read_variable(variable.text);
}

bool rt_algorithm_was_set(rt_collective collective) {
    return state.was_set[collective];
}

rt_status rt_set_algorithm(rt_collective collective, rt_phrase variable, int value) {
    state.user_value[collective] = rt_users_algorithm(collective, variable);
    state.was_set[collective] = true;
    if (!rt_write_variable(variable.text, value))
        return RT_FAIL(RT_FAILURE, "the MPI library refused to set %s to %d", variable.text, value);
    return RT_OK;
}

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

rt_status rt_list_algorithms(const char *variable, rt_collective collective,
                             rt_description_parser *parse, rt_library_algorithms *list) {
    int index;
    RT_REQUIRE(find_variable(variable, &index),
               "%s offers no choice of %s algorithms: it has no %s", rt_library_version().text,
               rt_collective_names[collective], variable);
    char description[4096] = "";
    int description_length = sizeof description;
    int name_length = 0;
    int unused[3];
    MPI_Datatype type;
    MPI_T_enum enumeration = MPI_T_ENUM_NULL;
    MPI_T_cvar_get_info(index, NULL, &name_length, &unused[0], &type, &enumeration, description,
                        &description_length, &unused[1], &unused[2]);
    size_t first = list->count;
    if (enumeration != MPI_T_ENUM_NULL)
        list_enumeration(enumeration, list);
    else if (parse)
        parse(description, list);
    for (size_t i = first; i < list->count; i++)
        snprintf(list->items[i].variable, sizeof list->items[i].variable, "%.63s", variable);
    RT_REQUIRE(list->count > 0, "%s does not name the values of %s", rt_library_version().text,
               variable);
    return RT_OK;
}
