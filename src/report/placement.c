#include "report/placement.h"

void rt_describe_places(json_t *document, const rt_place *places, size_t ranks,
                        const char *host_names, size_t name_size) {
    json_t *environment = rt_get(document, RT_KEY(environment));
    size_t hosts = 0;
    size_t unbound = 0;
    for (size_t rank = 0; rank < ranks; rank++) {
        const int *index = places[rank].index;
        json_t *entry = rt_append(environment, RT_KEY(placement), json_object());
        rt_put_count(entry, RT_KEY(rank), rank);
        for (size_t level = 0; level < RT_LEVELS; level++)
            json_object_set_new(entry, rt_level_names[level],
                                index[level] == RT_UNBOUND ? json_null()
                                                           : json_integer(index[level]));
        if (host_names)
            rt_put_text(entry, RT_KEY(host_name), host_names + rank * name_size);
        hosts += (size_t)index[RT_LEVEL_HOST] == rank;
        unbound += index[RT_LEVEL_CORE] == RT_UNBOUND;
    }
    rt_put_count(environment, RT_KEY(hosts), hosts);
    rt_put_count(environment, RT_KEY(unbound_ranks), unbound);
    if (unbound > 0)
        rt_note(document,
                "%zu of %zu ranks are unbound (not tied to one core), so not every addition "
                "has a level; see mpirun --bind-to core.",
                unbound, ranks);
}
