#include "report/html/markup.h"

#include <string.h>

void rt_html_text(FILE *out, const char *text) {
    for (; *text; text++) {
        if (strchr("&<>\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' ? '?' : *text, out);
    }
}

void rt_html_element(FILE *out, const char *tag, const char *text) {
    fprintf(out, "<%s>", tag);
    rt_html_text(out, text);
    fprintf(out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

void rt_svg_open(FILE *out, const char *name, double width, double height) {
    fprintf(out,
            "<svg class=\"%s\" role=\"img\" aria-label=\"%s\" width=\"%.0f\" viewBox=\"0 0 %.0f "
            "%.0f\">\n",
            name, name, width, width, height);
}

void rt_svg_label(FILE *out, double x, double y, const char *anchor, const char *text, int most) {
    int length = (int)strnlen(text, (size_t)most);
    while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80) /* not within a character */
        length--;
    rt_html_element(
        out, rt_phrase_of("text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"", x, y, anchor).text,
        rt_phrase_of("%.*s%s", length, text, text[length] ? "…" : "").text);
}

void rt_svg_close_with_tip(FILE *out, const char *tag, const char *tip) {
    fputc('>', out);
    rt_html_element(out, "title", tip);
    fprintf(out, "</%s>\n", tag);
}

const char *rt_series_colour(size_t index) {
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73",
                                          "#cc79a7", "#e69f00", "#56b4e9"};
    return colours[index % RT_LENGTH(colours)];
}
