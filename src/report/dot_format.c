/* Graphviz: one graph, with a cluster for each tree. */
#include "report/drawing.h"
#include "report/formats.h"

#include <math.h>

static void write_escaped(FILE *out, const char *text) {
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            fputc('\\', out);
        if (*text == '&')
            fputs("&amp;", out);
        else
            fputc((unsigned char)*text < ' ' ? '?' : *text, out);
    }
}

static rt_status write_tree(FILE *out, const json_t *result, const json_t *entry, size_t number) {
    RT_SCOPED_DRAWING drawing = {0};
    RT_TRY(rt_drawing_read(entry, &drawing));
    const rt_tree *tree = drawing.tree;
    fprintf(out, "  subgraph cluster_%zu {\n    label=\"", number);
    write_escaped(out, rt_tree_caption(result, entry).text);
    fputs("\";\n", out);
    for (uint32_t leaf = 0; leaf < tree->leaves; leaf++)
        fprintf(out, "    t%zu_%u [label=\"%u\", shape=plain];\n", number, leaf, leaf);
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        double share = rt_drawing_share(&drawing, j);
        const char *level = rt_drawing_level(&drawing, j);
        rt_phrase label = isnan(share) ? rt_phrase_of("+") : rt_phrase_of("%.3g%%", 100 * share);
        fprintf(out, "    t%zu_%zu [color=\"%s\", label=\"%s%s", number, tree->leaves + j,
                rt_drawing_colour(&drawing, share).text, label.text, *level ? "\\n" : "");
        write_escaped(out, level);
        fprintf(out, "\"];\n    t%zu_%zu -> {t%zu_%u t%zu_%u};\n", number, tree->leaves + j, number,
                tree->additions[j].left, number, tree->additions[j].right);
    }
    fputs("  }\n", out);
    return RT_OK;
}

rt_status rt_write_dot(FILE *out, const void *content) {
    const rt_view *view = content;
    size_t number = 0;
    fputs("digraph roundtree {\n  node [penwidth=3];\n  edge [dir=back];\n", out);
    RT_EACH (result, rt_get(view->document, RT_KEY(results))) {
        RT_EACH (entry, rt_get(result, RT_KEY(trees)))
            RT_TRY_AT(rt_get_text(result, RT_KEY(name)), write_tree(out, result, entry, number++));
    }
    fputs("}\n", out);
    return RT_OK;
}
