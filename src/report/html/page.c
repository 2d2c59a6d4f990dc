/* One self-contained page: the conclusion, the main table, the figures, then the other tables. */
#include "report/formats.h"
#include "report/html/figures.h"
#include "report/html/markup.h"
#include "report/layout.h"

#include <math.h>
#include <string.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
    "'unsafe-inline'; script-src 'unsafe-inline'\">\n"
    "<style>\n"
    "body { font: 15px/1.45 system-ui, sans-serif; color: #1c2330; background: #fff; max-width: "
    "980px; margin: 2em auto; padding: 0 1em }\n"
    "h1 { font-size: 1.45em; line-height: 1.3; margin-bottom: .3em; overflow-wrap: anywhere }\n"
    "h2 { font-size: 1.1em; margin: 1.8em 0 .4em }\n"
    ".key, .subject, footer { color: #566070; font-size: .9em; margin: .3em 0 } .key b { "
    "margin-left: .8em }\n"
    ".table { overflow-x: auto; margin-top: 1em } table { border-collapse: collapse; "
    "font-variant-numeric: tabular-nums; font-size: .93em }\n"
    "th, td { padding: .25em .7em; border-bottom: 1px solid #dde2ea; text-align: right; "
    "white-space: nowrap }\n"
    "th { border-bottom: 2px solid #99a3b3; cursor: pointer } th[aria-sort=ascending]::after { "
    "content: ' ▲' } th[aria-sort=descending]::after { content: ' ▼' }\n"
    ".text { text-align: left } td.text { white-space: normal; overflow-wrap: break-word; "
    "max-width: 32em }\n"
    ".good { color: #00704f } .bad { color: #b2182b; font-weight: bold }\n"
    "pre { background: #f2f4f8; padding: .7em; white-space: pre-wrap; overflow-wrap: anywhere }\n"
    "figure { display: inline-block; margin: .8em 1em .4em 0; vertical-align: top; max-width: 100% "
    "} figcaption { font-weight: 600; overflow-wrap: anywhere }\n"
    "svg { max-width: 100% } text { font-size: 12px; fill: #1c2330; pointer-events: none }\n"
    ".grid { stroke: #e4e8ee } .addition, .leader, .predicted { fill: none } .badge { fill: "
    "#fff; stroke-width: 2 }\n"
    ".interval { stroke: #9cc8e4; stroke-width: 8 } .measured { fill: #0072b2 } .predicted { "
    "stroke: #d55e00; stroke-width: 2 }\n"
    ".constant { stroke: #566070; stroke-width: 2 } .whisker { stroke: #c5ccd8 } .leader { "
    "stroke: #99a3b3; stroke-dasharray: 2 3 } .budget { fill: #e3f3ea }\n"
    ".band { fill-opacity: .35; stroke: #fff }\n"
    ".ramp { display: inline-block; width: 8em; height: .7em; background: linear-gradient(90deg, "
    "#7eb0d5, #e8a838, #b2182b) }\n"
    "details { border-bottom: 1px solid #dde2ea; padding: .3em 0 } summary { cursor: pointer; "
    "overflow-wrap: anywhere }\n"
    "dl { display: grid; grid-template-columns: max-content auto; gap: 0 1em } dt { color: #566070 "
    "} dd { margin: 0 }\n"
    "footer { margin-top: 2em }\n"
    "</style>\n";

/* Sorts a table when one of its headings is clicked. */
static const char sorting[] =
    "<script>\n"
    "for (const heading of document.querySelectorAll('th')) {\n"
    "  heading.tabIndex = 0;\n"
    "  heading.onkeydown = event => event.key === 'Enter' && heading.click();\n"
    "  heading.onclick = () => {\n"
    "    const body = heading.closest('table').tBodies[0];\n"
    "    const sign = heading.ariaSort === 'descending' ? 1 : -1;\n"
    "    const cell = row => row.cells[heading.cellIndex];\n"
    "    const value = row => Number(cell(row).dataset.value ?? -Number.MAX_VALUE);\n"
    "    const order = (a, b) => value(a) - value(b) ||\n"
    "      cell(a).textContent.localeCompare(cell(b).textContent, 'en', {numeric: true});\n"
    "    for (const other of heading.parentNode.cells) other.removeAttribute('aria-sort');\n"
    "    heading.ariaSort = sign > 0 ? 'ascending' : 'descending';\n"
    "    body.append(...[...body.rows].sort((a, b) => sign * order(a, b)));\n"
    "  };\n"
    "}\n"
    "</script>\n";

static const char *class_of(rt_tone tone) {
    switch (tone) {
    case RT_GOOD: return "good";
    case RT_BAD: return "bad";
    case RT_NEUTRAL: break;
    }
    return "";
}

/* A number, or an interval's lower end, also goes in `data-value`, by which the script sorts. */
static void write_cell(FILE *out, const json_t *row, const rt_column *column) {
    rt_phrase text = rt_cell_text(row, column);
    rt_phrase tag = rt_phrase_of("td");
    double value = json_is_array(rt_get(row, column->key)) ? rt_get_item(row, column->key, 0)
                                                           : rt_get_number(row, column->key);
    if (strcmp(column->key, RT_KEY(verdict)) == 0)
        rt_phrase_append(&tag, " class=\"text %s\"", class_of(rt_tone_of(row)));
    else if (column->style <= RT_STYLE_RANGES)
        rt_phrase_append(&tag, " class=\"text\"");
    if (!isnan(value))
        rt_phrase_append(&tag, " data-value=\"%.17g\"", value);
    rt_html_element(out, tag.text, text.text);
}

static void write_grid(const rt_grid *grid, void *context) {
    FILE *out = context;
    if (grid->title.text[0])
        rt_html_element(out, "h2", grid->title.text);
    fputs("<div class=\"table\"><table><thead><tr>", out);
    for (size_t c = 0; c < grid->column_count; c++)
        rt_html_element(out,
                        grid->columns[c]->style <= RT_STYLE_RANGES ? "th class=\"text\"" : "th",
                        grid->columns[c]->heading);
    fputs("</tr></thead><tbody>\n", out);
    RT_EACH (row, grid->rows) {
        fputs("<tr>", out);
        for (size_t c = 0; c < grid->column_count; c++)
            write_cell(out, row, grid->columns[c]);
        fputs("</tr>\n", out);
    }
    fputs("</tbody></table></div>\n", out);
}

static void write_list(FILE *out, const char *title, const json_t *sentences) {
    if (json_array_size(sentences) == 0)
        return;
    fprintf(out, "<h2>%s</h2>\n<ul>", title);
    RT_EACH (sentence, sentences)
        rt_html_element(out, "li", json_is_string(sentence) ? json_string_value(sentence) : "");
    fputs("</ul>\n", out);
}

rt_status rt_write_html(FILE *out, const void *content) {
    const rt_view *view = content;
    const json_t *document = view->document;
    const rt_layout *const *layouts = rt_layouts_of(document);
    RT_OWNED_BY(json_t) *notes = rt_collected_notes(document);
    fputs(head, out);
    rt_html_element(out, "title", rt_get_text(document, RT_KEY(title)));
    rt_html_element(out, "h1", rt_get_text(document, RT_KEY(conclusion)));
    rt_html_element(out, "p class=\"subject\"", rt_get_text(document, RT_KEY(title)));
    for (size_t i = 0; i < view->remarks.count; i++)
        rt_html_element(out, "p", view->remarks.items[i]);
    write_list(out, "Does the sum change?", rt_get(document, RT_KEY(answers)));
    rt_draw_divergence(out, document);
    rt_visit_grids(document, *layouts, write_grid, out);
    rt_draw_fronts(out, document);
    rt_visit_forecast(document, write_grid, out);
    write_list(out, "The forecast's assumptions and limits",
               rt_get(document, RT_KEY(forecast_notes)));
    rt_draw_spreads(out, document);
    RT_TRY(rt_write_sites(out, document));
    RT_EACH (line, rt_get(document, RT_KEY(commands)))
        rt_html_element(out, "pre", json_is_string(line) ? json_string_value(line) : "");
    write_list(out, "Notes", notes);
    RT_TRY(rt_draw_trees(out, document));
    rt_draw_series(out, document);
    rt_draw_errors(out, document);
    rt_draw_size_maps(out, document);
    while (*++layouts)
        rt_visit_grids(document, *layouts, write_grid, out);
    rt_html_element(
        out, "footer",
        rt_phrase_of("roundtree %s. Click a heading to sort its table.",
                     rt_get_text(rt_get(document, RT_KEY(environment)), RT_KEY(roundtree)))
            .text);
    fprintf(out, "%s</html>\n", sorting);
    return RT_OK;
}
