/* `report --forecast`, against sums that are really made with that many terms. */
#include "support/shell.h"

#include "model/forecast.h"

enum { SMALL = 4, LARGE = 2048, ROWS = 400 };

static double uniform(double low, double high) {
    return low + (high - low) * (double)(random_bits() >> 11) * 0x1p-53;
}

/* The scale differs from row to row, so that the sums' significands do. */
static void draw_positive(double *terms) {
    double scale = uniform(1, 2);
    for (size_t i = 0; i < LARGE; i++)
        terms[i] = scale * uniform(0.5, 1.5);
}

static void draw_centred(double *terms) {
    for (size_t i = 0; i < LARGE; i++)
        terms[i] = uniform(-1, 1);
}

static void draw_equal(double *terms) {
    double term = uniform(1, 2);
    for (size_t i = 0; i < LARGE; i++)
        terms[i] = term;
}

/* Of a power of two of terms. */
static double pairwise(const double *terms, size_t count) {
    static double sums[LARGE];
    memcpy(sums, terms, count * sizeof *terms);
    for (; count > 1; count /= 2)
        for (size_t i = 0; i < count / 2; i++)
            sums[i] = sums[2 * i] + sums[2 * i + 1];
    return sums[0];
}

/* The forecast sees only what 4 ranks would have summed. */
static void compare(void (*draw)(double *), double ratios[RT_FORECAST_TREES]) {
    static double terms[LARGE];
    static double scratch[LARGE];
    const rt_forecast_job job = {RT_F64, SMALL, LARGE, 1, RT_LIKELY_UNIFORMITY, scratch};
    double forecast[RT_FORECAST_TREES] = {0};
    double real[RT_FORECAST_TREES] = {0};
    for (uint64_t row = 0; row < ROWS; row++) {
        double sums[RT_FORECAST_TREES] = {0};
        double shares[SMALL];
        double rms[RT_FORECAST_TREES];
        draw(terms);
        for (size_t i = 0; i < LARGE; i++)
            sums[RT_CHAIN] += terms[i];
        sums[RT_BALANCED] = pairwise(terms, LARGE);
        for (size_t rank = 0; rank < SMALL; rank++)
            shares[rank] = pairwise(terms + rank * LARGE / SMALL, LARGE / SMALL);
        rt_forecast_sum(&job, shares, 0, row, rms);
        for (size_t tree = 0; tree < RT_FORECAST_TREES; tree++) {
            forecast[tree] += pow(rms[tree], 2);
            real[tree] += pow(oracle_error(sums[tree], terms, LARGE), 2);
        }
    }
    for (size_t tree = 0; tree < RT_FORECAST_TREES; tree++)
        ratios[tree] = sqrt(forecast[tree] / real[tree]);
}

static void four_terms_foretell_two_thousand(void **state) {
    double ratios[RT_FORECAST_TREES];
    compare(draw_positive, ratios);
    assert_between(ratios[RT_CHAIN], 0.85, 1.15);
    assert_between(ratios[RT_BALANCED], 0.8, 1.25);
    compare(draw_centred, ratios);
    assert_between(ratios[RT_CHAIN], 1 / 1.5, 1.5);
    assert_between(ratios[RT_BALANCED], 1 / 1.5, 1.5);
    compare(draw_equal, ratios);
    assert_between(ratios[RT_CHAIN], 1 / 1.5, 1.5);
}

static void a_report_has_both_trees_and_leaves_counts_alone(void **state) {
    audit(4, "-- planted_job one");
    json_t *document = run_json(0, "roundtree report last.audit --forecast 4096");
    size_t forecasts = 0;
    RT_EACH (site, rt_get(document, "results")) {
        const json_t *chain = json_array_get(rt_get(site, "forecast"), 0);
        const json_t *balanced = json_array_get(rt_get(site, "forecast"), 1);
        if (!chain || !strstr(dump(rt_get(site, "stack")), "main_culprit"))
            continue;
        forecasts++;
        assert_text(chain, "algorithm", "ring");
        assert_text(balanced, "algorithm", "recursive-doubling");
        assert_number(chain, "ranks", 4096);
        /* A chain of n steps up to s, here about 8, errs by u·s·√(νn/3), with ν near 0.19. */
        double rms = rt_get_number(chain, "rms");
        assert_near(rms, 0x1p-53 * 8 * sqrt(0.19 * 4096 / 3), 0.3);
        assert_between(rms, json_number_value(json_array_get(rt_get(chain, "rms_range"), 0)),
                       json_number_value(json_array_get(rt_get(chain, "rms_range"), 1)));
        assert_true(rt_get_number(balanced, "rms") < rms / 10);
    }
    assert_int_equal(forecasts, 1);
    assert_true(rt_stays_exact(RT_F64, (double[]){1000003, 1000004, 0, 7}, 4));
    assert_false(rt_stays_exact(RT_F64, (double[]){0.1, 0.2, 0, 7}, 4));
    assert_contains(run(0, "roundtree report last.audit --forecast 4096").out, "does not apply");
    run_refused("below the job's 4 ranks", "roundtree report last.audit --forecast 3");
}

RUN_SHELL_TESTS(TEST(four_terms_foretell_two_thousand),
                TEST(a_report_has_both_trees_and_leaves_counts_alone))
