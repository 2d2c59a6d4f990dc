#include "report/terminal.h"
#include "base/text.h"

#include <string.h>

/* Whether this is a later byte of a character in UTF-8. */
static bool continues_character(char c) {
    return ((unsigned char)c & 0xc0) == 0x80;
}

static size_t width_of(const char *text, size_t bytes) {
    size_t width = 0;
    for (size_t i = 0; i < bytes; i++)
        width += !continues_character(text[i]);
    return width;
}

size_t rt_text_width(const char *text) {
    return width_of(text, strlen(text));
}

/* Prints one character and returns the next. */
static const char *print_character(FILE *out, const char *text) {
    size_t length = 1;
    while (continues_character(text[length]))
        length++;
    unsigned char first = (unsigned char)text[0];
    bool c1_control = first == 0xc2 && (unsigned char)text[1] < 0xa0; /* U+0080 to U+009F */
    if (first < ' ' || first == 0x7f || c1_control || continues_character(text[0]))
        fputc('?', out);
    else if (first < 0x80)
        fputc(first, out);
    else
        fwrite(text, 1, length, out);
    return text + length;
}

size_t rt_print_clipped(FILE *out, const char *text, size_t width) {
    bool cut = rt_text_width(text) > width;
    size_t printed = 0;
    for (; *text && printed + cut < width; printed++)
        text = print_character(out, text);
    fputs(cut ? "…" : "", out);
    return printed + cut;
}

size_t rt_print_wrapped(FILE *out, const char *lead, const char *text) {
    size_t indent = rt_text_width(lead);
    size_t column = indent;
    size_t lines = 1;
    fputs(lead, out);
    while (*(text += strspn(text, " "))) {
        const char *end = text + strcspn(text, " ");
        size_t width = width_of(text, (size_t)(end - text));
        if (column > indent && column + 1 + width > RT_PAGE_WIDTH) {
            fprintf(out, "\n%*s", (int)indent, "");
            column = indent;
            lines++;
        } else if (column > indent) {
            fputc(' ', out);
            column++;
        }
        while (text < end)
            text = print_character(out, text);
        column += width;
    }
    fputc('\n', out);
    return lines;
}

/* The line goes out in one write, so that mpirun cannot split it. */
void rt_print_message(const char *speaker, const char *message) {
    char line[2 * RT_MESSAGE_SIZE] = "out of memory";
    FILE *buffer = fmemopen(line, sizeof line - 1, "w");
    if (buffer) {
        rt_print_clipped(buffer, message, SIZE_MAX);
        fclose(buffer);
    }
    rt_print_in_one_write("%s: %s\n", speaker, line);
}

/* Each line follows left operands down to a leaf. The next starts at the deepest right operand that
 * is still to draw. This is ((0,1),2):
 *
 *     ─┬─┬─ 0
 *      │ └─ 1
 *      └─ 2
 */
rt_status rt_print_tree(FILE *out, const rt_tree *tree) {
    enum { MOST_LEAVES = 256, MOST_HEIGHT = (RT_PAGE_WIDTH - 8) / 2 };
    if (tree->leaves > MOST_LEAVES || tree->stats.height > MOST_HEIGHT) {
        fputs("  (too large to draw here; see --html or --json)\n", out);
        return RT_OK;
    }
    /* For each level of the path to the current leaf, the right operand that is still to draw. */
    uint32_t waiting[MOST_HEIGHT];
    bool open[MOST_HEIGHT]; /* false once that operand is being drawn */
    size_t depth = 0;
    uint32_t node = rt_tree_root(tree);
    fputs("  ─", out);
    for (;;) {
        for (; node >= tree->leaves; node = tree->additions[node - tree->leaves].left) {
            waiting[depth] = tree->additions[node - tree->leaves].right;
            open[depth++] = true;
            fputs("┬─", out);
        }
        fprintf(out, " %u\n", node);
        while (depth > 0 && !open[depth - 1])
            depth--;
        if (depth == 0)
            return RT_OK;
        fputs("   ", out);
        for (size_t level = 0; level + 1 < depth; level++)
            fputs(open[level] ? "│ " : "  ", out);
        fputs("└─", out);
        open[depth - 1] = false;
        node = waiting[depth - 1];
    }
}
