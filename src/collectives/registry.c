#include "collectives/registry.h"

#include <string.h>

#define ENTRY(id, name) {name, rt_schedule_##id, rt_tree_of_##id},
const rt_own_algorithm rt_own_algorithms[] = {
    RT_TREE_ALGORITHMS(ENTRY, ENTRY){"exact", rt_schedule_exact, NULL}};
const size_t rt_own_algorithm_count = RT_LENGTH(rt_own_algorithms);

int rt_find_own_algorithm(const char *name) {
    for (size_t i = 0; i < rt_own_algorithm_count; i++)
        if (strcmp(name, rt_own_algorithms[i].name) == 0)
            return (int)i;
    return -1;
}
