/* An audit's sites, each of which opens to its stack and its figures. */
#include "report/html/figures.h"
#include "report/html/markup.h"

#include "report/audit_text.h"
#include "report/layout.h"

#include <inttypes.h>

static void write_stack(FILE *out, const rt_call_path *path) {
    fputs(rt_frame_count(path) > 0 ? "<pre>" : "", out);
    for (size_t i = 0; i < rt_frame_count(path); i++) {
        rt_html_text(out, rt_frame_line(path, i).text);
        fputs(i + 1 < rt_frame_count(path) ? "\n" : "</pre>\n", out);
    }
}

static void write_figures(FILE *out, const json_t *site) {
    static const rt_column figures[] = {
        RT_COLUMN("type", type, TEXT),
        RT_COLUMN("counts", count_ranges, RANGES),
        RT_COLUMN("share of the run", time_share, PERCENT),
        RT_COLUMN("calls sampled", calls_sampled, COUNT),
        RT_COLUMN("elements checked", sampled, COUNT),
        RT_COLUMN("RMS error", measured_rms, ERROR),
        RT_COLUMN("RMS error over RMS sum", relative_rms, ERROR),
        RT_COLUMN("largest error", max_abs_error, ERROR),
        RT_COLUMN("ulps of the worst sum", worst_ulps, FIGURE),
        RT_COLUMN("sums that are zero to within rounding", zero_sums, COUNT),
        RT_COLUMN("ranks agree", ranks_agree, TEXT),
        RT_COLUMN("tree", shape, TEXT),
        RT_COLUMN("its verdict", verdict, TEXT),
    };
    fputs("<dl>", out);
    for (size_t i = 0; i < RT_LENGTH(figures); i++) {
        rt_phrase value = rt_cell_text(site, &figures[i]);
        if (!value.text[0])
            continue;
        rt_html_element(out, "dt", figures[i].heading);
        rt_html_element(out, "dd", value.text);
    }
    fputs("</dl>\n", out);
}

static void write_site(FILE *out, const rt_audited_site *site, const json_t *figures) {
    fprintf(out, "<details><summary>%" PRIu64 " ", site->site);
    rt_html_text(out, site->call.name ? site->call.name : "");
    fputs("</summary>\n", out);
    rt_html_element(out, "p", rt_site_line(site).text);
    rt_html_element(out, "p", rt_site_advice(site));
    write_stack(out, &site->call);
    write_figures(out, figures);
    fputs("</details>\n", out);
}

rt_status rt_write_sites(FILE *out, const json_t *document) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    if (!rt_text_is(document, RT_KEY(command), "audit"))
        return RT_OK;
    RT_TRY(rt_get_record(document, rt_audit_result_schema(), &audit));
    for (size_t i = 0, shown = 0; i < audit.results.count; i++) {
        if (rt_is_trivial_site(&audit.results.items[i]))
            continue;
        if (shown++ == 0)
            rt_html_element(out, "h2", "Each site's stack and figures");
        write_site(out, &audit.results.items[i],
                   json_array_get(rt_get(document, RT_KEY(results)), i));
    }
    for (size_t i = 0; i < audit.unexamined.count; i++) {
        fputs(i == 0 ? "<h2>Not examined</h2>\n<details>" : "<details>", out);
        rt_html_element(out, "summary", rt_unexamined_line(&audit.unexamined.items[i]).text);
        write_stack(out, &audit.unexamined.items[i].call);
        fputs("</details>\n", out);
    }
    return RT_OK;
}
