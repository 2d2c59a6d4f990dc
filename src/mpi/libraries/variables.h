/* MPI_T's control variables, by name. */
#ifndef RT_MPI_LIBRARIES_VARIABLES_H
#define RT_MPI_LIBRARIES_VARIABLES_H

#include "mpi/library.h"

/* Reads a variable that is an int or a bool. It gives 0 if there is no such variable. */
int rt_read_variable(const char *name);
bool rt_has_variable(const char *name);
bool rt_read_text_variable(const char *name, char *text, size_t size);
bool rt_write_variable(const char *name, int value);

/* `variable` is the one that selects the collective's algorithm. rt_set_algorithm remembers the
 * value that the user gave it, so rt_users_algorithm returns that even afterwards. */
int rt_users_algorithm(rt_collective collective, rt_phrase variable);
bool rt_algorithm_was_set(rt_collective collective);
rt_status rt_set_algorithm(rt_collective collective, rt_phrase variable, int value);

/* Appends a variable's algorithms, from its enumeration or, if it has none, its description. */
typedef void rt_description_parser(const char *description, rt_library_algorithms *list);
rt_status rt_list_algorithms(const char *variable, rt_collective collective,
                             rt_description_parser *parse, rt_library_algorithms *list);

#endif
