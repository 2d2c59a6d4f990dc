#include "sensitivity/tolerances.h"

typedef struct own_tolerance {
    rt_phrase words; /* which a value's name must hold */
    rt_tolerance tolerance;
} own_tolerance;

/* WORDS=RELATIVE or WORDS=RELATIVE,ABSOLUTE. The words may hold equals signs too. */
static rt_status read_own_tolerance(const char *text, own_tolerance *own) {
    const char *equals = strrchr(text, '=');
    const char *at = equals ? equals + 1 : "";
    rt_tolerance *t = &own->tolerance;
    *t = (rt_tolerance){0, 0};
    bool is_read = equals > text && rt_scan_double(&at, &t->relative) &&
                   (!rt_scan_char(&at, ',') || rt_scan_double(&at, &t->absolute)) && !*at;
    RT_REQUIRE(equals && is_read && t->relative >= 0 && t->absolute >= 0 &&
                   isfinite(t->relative + t->absolute),
               "--tolerance-for '%.200s' must be WORDS=RELATIVE or WORDS=RELATIVE,ABSOLUTE, as in "
               "energy=1e-8 or momentum=0,1e-12",
               text);
    own->words = rt_phrase_of("%.*s", (int)(equals - text), text);
    return RT_OK;
}

rt_status rt_check_tolerances(const rt_sensitivity *settings) {
    own_tolerance unused;
    for (size_t i = 0; i < settings->own_tolerances.count; i++)
        RT_TRY(read_own_tolerance(settings->own_tolerances.items[i], &unused));
    return RT_OK;
}

rt_status rt_assign_tolerances(rt_study *study) {
    const rt_sensitivity *s = study->settings;
    rt_studied_value *values = study->values.items;
    for (size_t v = 0; v < study->values.count; v++)
        values[v].tolerance = (rt_tolerance){fmax(s->abs_tolerance, 0), fmax(s->tolerance, 0)};
    for (size_t i = 0; i < s->own_tolerances.count; i++) {
        own_tolerance own;
        bool names_one = false;
        RT_TRY(read_own_tolerance(s->own_tolerances.items[i], &own));
        for (size_t v = 0; v < study->values.count; v++)
            if (strstr(values[v].value->name, own.words.text)) {
                values[v].tolerance = own.tolerance;
                names_one = true;
            }
        RT_REQUIRE(names_one, "--tolerance-for: no %s holds '%.200s'",
                   s->patterns.count > 0 ? "--watch pattern" : "number's label or file's name",
                   own.words.text);
    }
    return RT_OK;
}
