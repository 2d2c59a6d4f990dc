#include "model/inputs.h"

#include "base/text.h"

#include <roundtree/tree.h>

rt_status rt_inputs_new(rt_law law, size_t leaves, size_t width, rt_inputs **inputs) {
    RT_REQUIRE(width == 0 || (leaves >= 1 && leaves <= RT_MAX_LEAVES),
               "inputs have 1 to %zu leaves, not %zu", RT_MAX_LEAVES, leaves);
    RT_OWNED_BY(rt_inputs) *made = NULL;
    RT_TRY(RT_NEW(made, 1));
    *made = (rt_inputs){.law = law, .leaves = leaves, .width = width};
    RT_TRY(RT_NEW(made->table, leaves * width));
    *inputs = RT_TAKE(made);
    return RT_OK;
}

void rt_inputs_free(rt_inputs *inputs) {
    if (inputs)
        free(inputs->table);
    free(inputs);
}

static rt_status require_sensible(rt_law law, double a, double b) {
    RT_REQUIRE(isfinite(a) && isfinite(b), "the parameters must be finite");
    if (law == RT_NORMAL || law == RT_LOGNORMAL)
        RT_REQUIRE(b >= 0, "the standard deviation %g is negative", b);
    if (law == RT_UNIFORM)
        RT_REQUIRE(a <= b && isfinite(b - a), "needs LO <= HI and a finite width");
    if (law == RT_CHISQ)
        RT_REQUIRE(a > 0, "the degrees of freedom must be positive, not %g", a);
    if (law == RT_AR1)
        RT_REQUIRE(fabs(a) <= 1, "the correlation %g is outside -1 to 1", a);
    return RT_OK;
}

/* How a user writes the law; NULL for one that is made from a table of numbers. */
static const char *form_of(rt_law law) {
    switch (law) {
    case RT_NORMAL: return "normal:MEAN,STD";
    case RT_UNIFORM: return "uniform:LO,HI";
    case RT_LOGNORMAL: return "lognormal:M,S";
    case RT_CHISQ: return "chisq:DF";
    case RT_AR1: return "ar1:RHO";
    case RT_UNEQUAL:
    case RT_COVARIANCE:
    case RT_RECORDED: break;
    }
    return NULL;
}

static rt_status parse_spec(const char *spec, rt_inputs **inputs) {
    rt_phrase choices = {""};
    size_t name_length = strcspn(spec, ":");
    for (rt_law law = 0; form_of(law); law++) {
        const char *form = form_of(law);
        rt_phrase_list(&choices, form);
        if (strncmp(spec, form, name_length) != 0 || form[name_length] != ':')
            continue;
        const char *at = spec + name_length;
        double a;
        double b = 0;
        bool scanned = rt_scan_char(&at, ':') && rt_scan_double(&at, &a) &&
                       (!strchr(form, ',') || (rt_scan_char(&at, ',') && rt_scan_double(&at, &b)));
        RT_REQUIRE(scanned && !*at, "expected %s", form);
        RT_TRY(require_sensible(law, a, b));
        RT_TRY(rt_inputs_new(law, 0, 0, inputs));
        (*inputs)->a = a;
        (*inputs)->b = b;
        return RT_OK;
    }
    return RT_FAIL(RT_BAD_INPUT, "choose from %s", choices.text);
}

rt_status rt_inputs_from_spec(const char *spec, rt_inputs **inputs) {
    RT_TRY_AT(rt_phrase_of("distribution '%.80s'", spec).text, parse_spec(spec, inputs));
    return RT_OK;
}

rt_status rt_inputs_from_variances(size_t leaves, const double *variances, const double *means,
                                   rt_inputs **inputs) {
    RT_OWNED_BY(rt_inputs) *made = NULL;
    RT_TRY(rt_inputs_new(RT_UNEQUAL, leaves, 2, &made));
    for (size_t leaf = 0; leaf < leaves; leaf++) {
        RT_REQUIRE(isfinite(variances[leaf]) && variances[leaf] >= 0,
                   "leaf %zu has variance %g; it must be finite and not negative", leaf,
                   variances[leaf]);
        RT_REQUIRE(!means || isfinite(means[leaf]), "leaf %zu has mean %g", leaf, means[leaf]);
        rt_inputs_row(made, leaf)[0] = means ? means[leaf] : 0;
        rt_inputs_row(made, leaf)[1] = sqrt(variances[leaf]);
    }
    *inputs = RT_TAKE(made);
    return RT_OK;
}

rt_status rt_inputs_from_data(size_t rows, size_t leaves, const double *values,
                              rt_inputs **inputs) {
    RT_REQUIRE(rows >= 1, "recorded data needs at least one row");
    RT_TRY(rt_inputs_new(RT_RECORDED, leaves, rows, inputs));
    for (size_t row = 0; row < rows; row++)
        for (size_t leaf = 0; leaf < leaves; leaf++)
            rt_inputs_row(*inputs, leaf)[row] = values[row * leaves + leaf];
    return RT_OK;
}

rt_status rt_inputs_require_leaves(const rt_inputs *inputs, size_t leaves) {
    RT_REQUIRE(inputs->leaves == 0 || inputs->leaves == leaves,
               "the inputs have %zu column%s, but the sum has %zu term%s; each needs one",
               inputs->leaves, rt_plural(inputs->leaves), leaves, rt_plural(leaves));
    return RT_OK;
}

bool rt_inputs_iid_moments(const rt_inputs *inputs, long double *mean, long double *variance) {
    long double a = inputs->a;
    long double b = inputs->b;
    switch (inputs->law) {
    case RT_NORMAL:
        *mean = a;
        *variance = b * b;
        return true;
    case RT_UNIFORM:
        *mean = (a + b) / 2;
        *variance = (b - a) * (b - a) / 12;
        return true;
    case RT_LOGNORMAL:
        *mean = expl(a + b * b / 2);
        *variance = expm1l(b * b) * *mean * *mean;
        return true;
    case RT_CHISQ:
        *mean = a;
        *variance = 2 * a;
        return true;
    case RT_AR1:
    case RT_UNEQUAL:
    case RT_COVARIANCE:
    case RT_RECORDED: break;
    }
    return false;
}
