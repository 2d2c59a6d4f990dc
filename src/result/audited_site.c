#include "result/audited_site.h"

rt_phrase rt_type_name_of(rt_number_type number, bool is_complex) {
    return rt_phrase_of("%s%s", is_complex ? "complex-" : "", rt_number_types[number].name);
}

rt_number_type rt_number_type_of(const rt_audited_site *result) {
    const char *name = result->type ? result->type : "";
    name = rt_after_prefix(name, "complex-") ? rt_after_prefix(name, "complex-") : name;
    for (rt_number_type type = 0; type < RT_NUMBER_TYPES; type++)
        if (strcmp(name, rt_number_types[type].name) == 0)
            return type;
    return RT_NUMBER_F64;
}
