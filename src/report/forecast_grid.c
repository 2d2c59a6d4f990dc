/* The table of an audit's forecast: a row for each site, with both algorithms side by side. */
#include "report/layout.h"

/* Keys of the table that is made here, and of no document. */
#define ROWS "rows"
#define CHAIN "chain"
#define BALANCED "balanced"

// clang-format off
RT_LAYOUT(layout, "", ROWS,
    RT_COLUMN("site", name, SITE),
    RT_COLUMN("now", measured_rms, ERROR),
    {"ring", CHAIN, RT_STYLE_TEXT},
    {"recursive-doubling", BALANCED, RT_STYLE_TEXT});
// clang-format on

static rt_phrase cell_of(const json_t *site, size_t tree) {
    const json_t *forecast = json_array_get(rt_get(site, RT_KEY(forecast)), tree);
    return rt_phrase_of("%.1e (%.1e to %.1e)%s", rt_get_number(forecast, RT_KEY(rms)),
                        rt_get_item(forecast, RT_KEY(rms_range), 0),
                        rt_get_item(forecast, RT_KEY(rms_range), 1),
                        rt_get(site, RT_KEY(forecast_note)) ? "*" : "");
}

typedef struct relay {
    rt_phrase title;
    rt_grid_visitor *visit;
    void *context;
} relay;

static void add_title(const rt_grid *grid, void *context) {
    const relay *r = context;
    rt_grid titled = *grid;
    titled.title = r->title;
    r->visit(&titled, r->context);
}

void rt_visit_forecast(const json_t *document, rt_grid_visitor *visit, void *context) {
    RT_OWNED_BY(json_t) *table = json_object();
    relay r = {{""}, visit, context};
    RT_EACH (site, rt_get(document, RT_KEY(results))) {
        const json_t *first = json_array_get(rt_get(site, RT_KEY(forecast)), 0);
        if (!(rt_get_number(first, RT_KEY(rms)) > 0))
            continue;
        json_t *row = rt_append(table, ROWS, json_copy(site));
        rt_put_text(row, CHAIN, cell_of(site, RT_CHAIN).text);
        rt_put_text(row, BALANCED, cell_of(site, RT_BALANCED).text);
        r.title = rt_phrase_of("The RMS error of each site now, and as forecast for %.0f ranks",
                               rt_get_number(first, RT_KEY(ranks)));
    }
    rt_visit_grids(table, &layout, add_title, &r);
}
