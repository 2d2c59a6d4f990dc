#include "result/audited_site.h"

rt_number_type rt_number_type_of(const rt_audited_site *result) {
    const char *name = result->type ? result->type : "";
    name = rt_after_prefix(name, "complex-") ? rt_after_prefix(name, "complex-") : name;
    for (rt_number_type type = 0; type < RT_NUMBER_TYPES; type++)
        if (strcmp(name, rt_number_types[type].name) == 0)
            return type;
    return RT_NUMBER_F64;
}
