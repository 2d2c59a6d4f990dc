#include "audit/analysis/forecast.h"

#include "base/hash.h"

#include <inttypes.h>

/* Three guesses at how much the pieces of a rank's term differ. The outer two give the range. */
enum { SMOOTH, BEST_GUESS, ROUGH, GUESSES };

/* A forecast from fewer rows is marked as rough. */
enum { ENOUGH_ROWS = 100, ENOUGH_EFFECTIVE_ROWS = 10 };

/* The fewest random cuts for the rows of one element count, all together. */
enum { LEAST_DRAWS = 32 };

/* How far off the best guess has been for sites with many rows; see docs/validation.md. */
#define MODEL_FACTOR 1.3

typedef struct totals {
    rt_forecast_job job;
    double *terms;
    long double weights;                             /* the sums that the rows stand for */
    long double squares[GUESSES][RT_FORECAST_TREES]; /* their forecast squared errors */
    long double fourths; /* the squares of the rows' parts in squares[BEST_GUESS][RT_CHAIN] */
    size_t rows;
} totals;

static rt_status read_terms(const char *row, const totals *t, bool *are_finite) {
    *are_finite = true;
    for (size_t i = 0; i < t->job.terms; i++) {
        RT_REQUIRE(rt_scan_double(&row, &t->terms[i]), "a recorded row is corrupt");
        *are_finite &= isfinite(t->terms[i]) != 0;
    }
    return RT_OK;
}

static void add_row(totals *t, double start, size_t draws, long double weight) {
    static const double roughness[] = {0.25, 1, 2};
    static const double uniformity[] = {0, RT_LIKELY_UNIFORMITY, 1};
    _Static_assert(RT_LENGTH(roughness) == GUESSES && RT_LENGTH(uniformity) == GUESSES,
                   "each guess needs both");
    long double of_row = 0;
    for (size_t draw = 0; draw < draws; draw++)
        for (size_t guess = 0; guess < GUESSES; guess++) {
            double rms[RT_FORECAST_TREES];
            t->job.roughness = roughness[guess];
            t->job.uniformity = uniformity[guess];
            rt_forecast_sum(&t->job, t->terms, start, rt_hash(t->rows, draw), rms);
            for (size_t tree = 0; tree < RT_FORECAST_TREES; tree++)
                t->squares[guess][tree] += weight * rms[tree] * rms[tree] / (long double)draws;
            if (guess == BEST_GUESS)
                of_row += weight * rms[RT_CHAIN] * rms[RT_CHAIN] / (long double)draws;
        }
    t->fourths += of_row * of_row;
    t->weights += weight;
    t->rows++;
}

/* The rows of one element count stand, in equal parts, for all the site's sums with that count. */
static rt_status add_rows(totals *t, const rt_texts *rows, const rt_numbers *elements,
                          const rt_count_calls *size) {
    for (size_t i = 0; i < rows->count && size->count > 0; i++) {
        bool are_finite;
        double element = i < elements->count ? fmin(fmax(elements->items[i], 0), 0x1p62) : 0;
        RT_TRY(read_terms(rows->items[i], t, &are_finite));
        if (are_finite)
            add_row(t, rt_chain_start(t->job.ranks, size->count, (uint64_t)element),
                    RT_CEIL_DIV(LEAST_DRAWS, rows->count),
                    (long double)size->calls * (long double)size->count / (long double)rows->count);
    }
    return RT_OK;
}

/* If a few rows hold most of the error, the forecast rests on those few. The effective number of
 * rows is (Σx)² / Σx² over their parts x, and the range widens as it falls. */
static rt_status put_forecast(const totals *t, uint64_t ranks, rt_audited_site *site) {
    long double chain = t->squares[BEST_GUESS][RT_CHAIN];
    double effective_rows = chain > 0 ? (double)(chain * chain / t->fourths) : INFINITY;
    double factor = MODEL_FACTOR * (1 + 1 / sqrt(effective_rows));
    for (rt_forecast_tree tree = 0; tree < RT_FORECAST_TREES; tree++) {
        double rms[GUESSES];
        rt_forecast *forecast;
        for (size_t guess = 0; guess < GUESSES; guess++)
            rms[guess] = (double)sqrtl(t->squares[guess][tree] / t->weights);
        RT_TRY(RT_APPEND_RECORD(rt_forecast, site->forecast, forecast));
        *forecast = (rt_forecast){ranks,
                                  t->job.ranks,
                                  tree,
                                  rms[BEST_GUESS],
                                  {fmin(rms[SMOOTH], rms[BEST_GUESS]) / factor,
                                   fmax(rms[ROUGH], rms[BEST_GUESS]) * factor}};
    }
    if (chain == 0)
        rt_set_text(&site->forecast_note,
                    "Its recorded sums are exact in every order, and are taken to stay so.");
    else if (t->rows < ENOUGH_ROWS || effective_rows < ENOUGH_EFFECTIVE_ROWS)
        rt_set_text(&site->forecast_note,
                    rt_phrase_of("It is rough, as about %.0f of its %zu recorded sums decide it.",
                                 effective_rows, t->rows)
                        .text);
    return RT_OK;
}

static const char *obstacle_to(const rt_audited_site *site) {
    if (site->leaves < 2)
        return "A sum on one rank shows nothing of a larger job.";
    if (site->user_op || rt_is_extremum_site(site) ||
        !rt_number_has_format(rt_number_type_of(site)))
        return "Only MPI_SUM on single and double precision is forecast.";
    if (!rt_is_chosen(site->collective) ||
        rt_call_scans(&(rt_call){.collective = site->collective}))
        return "A scan is not forecast.";
    return NULL;
}

static rt_status forecast_site(rt_audited_site *site, uint64_t job_ranks, uint64_t ranks) {
    const char *obstacle = obstacle_to(site);
    RT_OWNED double *memory = NULL;
    totals t = {.job = {.format = (rt_format)rt_number_type_of(site),
                        .terms = site->leaves,
                        .ranks = RT_MAX(ranks * site->leaves / job_ranks, site->leaves)}};
    RT_REQUIRE(site->leaves <= job_ranks, "a site has more ranks than the job");
    RT_TRY(RT_NEW(memory, site->leaves + rt_forecast_scratch(site->leaves)));
    t.terms = memory;
    t.job.scratch = memory + site->leaves;
    for (size_t i = 0; i < site->counts.count && !obstacle; i++) {
        const rt_count_calls *size = &site->counts.items[i];
        bool is_own = rt_has_sites_rows(site, size);
        RT_TRY(add_rows(&t, is_own ? &site->recorded : &size->recorded,
                        is_own ? &site->recorded_elements : &size->recorded_elements, size));
    }
    if (t.weights > 0)
        return put_forecast(&t, ranks, site);
    rt_set_text(&site->forecast_note, obstacle ? obstacle : "The audit kept none of its sums.");
    return RT_OK;
}

static void add_notes(rt_audit_result *audit) {
    size_t rough = 0;
    size_t exact = 0;
    size_t none = 0;
    for (const rt_audited_site *site = audit->results.items;
         site < RT_END(audit->results.items, audit->results.count); site++) {
        none += site->forecast.count == 0;
        exact += site->forecast.count > 0 && site->forecast.items->rms == 0;
        rough += site->forecast.count > 0 && site->forecast.items->rms > 0 && site->forecast_note;
    }
    rt_texts *notes = &audit->forecast_notes;
    rt_add_note(notes, "The problem stays the same, each rank's term is split among the new ranks, "
                       "and each communicator keeps its share of the job.");
    rt_add_note(notes,
                "Libraries use balanced trees for short vectors, and rings only for long ones.");
    rt_add_note(
        notes,
        "It does not apply where a rank's term hides much cancellation or comes from a few points, "
        "or where the rank count changes "
        "the job's course, as a block preconditioner does. The ranks' own loops are left out.");
    rt_add_note(notes, "Equal terms on neighbouring ranks may come from a uniform region, whose "
                       "errors pile up in a ring. The range holds both cases.");
    if (rough > 0)
        rt_add_note(notes, "* marks a rough forecast, from few recorded sums.");
    if (exact > 0)
        rt_add_note(notes, "Not shown: %zu site%s whose sums are exact in every order.", exact,
                    rt_plural(exact));
    if (none > 0)
        rt_add_note(notes, "No forecast for %zu site%s; --json says why.", none, rt_plural(none));
}

rt_status rt_forecast_audit(rt_audit_result *audit, uint64_t ranks) {
    uint64_t job_ranks = audit->environment ? audit->environment->ranks : 0;
    RT_REQUIRE(job_ranks > 0 && ranks >= job_ranks,
               "--forecast %" PRIu64 " is below the job's %" PRIu64 " ranks", ranks, job_ranks);
    for (size_t i = 0; i < audit->results.count; i++) {
        rt_audited_site *site = &audit->results.items[i];
        site->forecast.count = 0;
        rt_release(&site->forecast_note);
        RT_TRY_AT(site->call.name ? site->call.name : "?", forecast_site(site, job_ranks, ranks));
    }
    rt_texts_clear(&audit->forecast_notes);
    add_notes(audit);
    return rt_records_status();
}
