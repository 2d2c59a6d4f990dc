/* Reads Newick text, such as "((0,1),2);". It keeps its own stack of open brackets, so that a deep
 * tree cannot overflow the real one. */
#include "base/hash.h"
#include "base/map.h"
#include "base/text.h"
#include "tree/tree.h"

#include <string.h>

#define SPACES " \t\r\n"
#define NO_NODE UINT32_MAX

typedef struct label {
    const char *text;
    int length; /* as "%.*s" wants it */
} label;

typedef struct parser {
    const char *start, *at;
    rt_builder builder;
    uint32_t *open; /* for each open bracket, its first child or NO_NODE */
    size_t depth, open_capacity;
    uint32_t leaves_read;
    bool numbered; /* whether leaves are numbers; the first leaf decides */
    rt_map seen;
} parser;

static void parser_clear(parser *p) {
    rt_builder_clear(&p->builder);
    rt_map_clear(&p->seen);
    free(p->open);
}

static rt_status skip_blanks(parser *p) {
    while (p->at += strspn(p->at, SPACES), *p->at == '[') {
        const char *end = strchr(p->at, ']');
        RT_REQUIRE(end, "this comment has no closing ]");
        p->at = end + 1;
    }
    return RT_OK;
}

static rt_status read_label(parser *p, label *found) {
    RT_TRY(skip_blanks(p));
    if (*p->at != '\'') {
        *found = (label){p->at, (int)strcspn(p->at, SPACES "()[]':;,")};
        p->at += found->length;
        return RT_OK;
    }
    const char *end = p->at;
    do { /* a doubled quote stands for one */
        end = strchr(end + 1, '\'');
        RT_REQUIRE(end, "this name has no closing quote");
    } while (*++end == '\'');
    *found = (label){p->at + 1, (int)(end - p->at - 2)};
    p->at = end;
    return RT_OK;
}

static rt_status skip_branch_length(parser *p) {
    RT_TRY(skip_blanks(p));
    double length;
    if (rt_scan_char(&p->at, ':'))
        RT_REQUIRE(rt_scan_double(&p->at, &length), "expected a branch length after ':'");
    return skip_blanks(p);
}

/* An addition's node number depends on the number of leaves, so those are counted first. A binary
 * tree has one more of them than it has commas, outside comments and quoted names. */
static size_t count_leaves(const char *text) {
    size_t leaves = 1;
    for (const char *at = text; (at = strpbrk(at, ",;['")) && *at != ';'; at++) {
        if (*at == ',')
            leaves++;
        else if (!(at = strchr(at + 1, *at == '[' ? ']' : '\'')))
            break;
    }
    return leaves;
}

static rt_status name_leaf(parser *p, label name, uint32_t *leaf) {
    const char *end = name.text;
    uint64_t key;
    bool is_number = rt_scan_count(&end, &key) && end == name.text + name.length;
    int shown = RT_MIN(name.length, 60);
    if (p->leaves_read == 0)
        p->numbered = is_number;
    RT_REQUIRE(is_number == p->numbered, "leaf '%.*s' mixes names with numbers; use one kind",
               shown, name.text);
    RT_REQUIRE(!is_number || key < p->builder.leaves,
               "leaf %.*s is out of range, so another is missing: %u leaves are numbered 0 to %u",
               shown, name.text, p->builder.leaves, p->builder.leaves - 1);
    *leaf = is_number ? (uint32_t)key : p->leaves_read;
    if (!is_number) {
        key = 0;
        for (int i = 0; i < name.length; i++)
            key = rt_hash(key, (unsigned char)name.text[i]);
    }
    size_t index;
    RT_TRY(rt_map_intern(&p->seen, key, &index));
    RT_REQUIRE(index == p->leaves_read++, "leaf %.*s appears twice", shown, name.text);
    return RT_OK;
}

/* Reads opening brackets down to a leaf, and that leaf. */
static rt_status descend(parser *p, uint32_t *leaf) {
    RT_TRY(skip_blanks(p));
    while (rt_scan_char(&p->at, '(')) {
        RT_TRY(RT_RESERVE(p->open, p->open_capacity, p->depth + 1));
        p->open[p->depth++] = NO_NODE;
        RT_TRY(skip_blanks(p));
    }
    const char *start = p->at;
    label name;
    RT_TRY(read_label(p, &name));
    RT_REQUIRE(name.length > 0, "expected a leaf or '('");
    const char *end = p->at;
    p->at = start; /* so that an error points at the leaf */
    RT_TRY(name_leaf(p, name, leaf));
    p->at = end;
    return skip_branch_length(p);
}

/* Closes brackets after `node` for as long as they come. */
static rt_status ascend(parser *p, uint32_t *node) {
    while (p->depth > 0 && *p->at == ')') {
        uint32_t first = p->open[--p->depth];
        RT_REQUIRE(first != NO_NODE, "the node that ends here has one child; a sum needs two");
        *node = rt_builder_add(&p->builder, first, *node);
        p->at++;
        label ignored;
        RT_TRY(read_label(p, &ignored));
        RT_TRY(skip_branch_length(p));
    }
    return RT_OK;
}

static rt_status parse(parser *p) {
    RT_TRY(rt_builder_start(&p->builder, count_leaves(p->start)));
    for (;;) {
        uint32_t node;
        RT_TRY(descend(p, &node));
        RT_TRY(ascend(p, &node));
        if (p->depth == 0)
            break;
        RT_REQUIRE(*p->at == ',', "expected ',' or ')'");
        RT_REQUIRE(p->open[p->depth - 1] == NO_NODE,
                   "this node has a third child; the tree must be binary");
        p->open[p->depth - 1] = node;
        p->at++;
    }
    rt_scan_char(&p->at, ';');
    RT_TRY(skip_blanks(p));
    RT_REQUIRE(!*p->at, "unexpected text after the tree");
    return RT_OK;
}

static rt_phrase position(const parser *p) {
    size_t line = 1;
    const char *line_start = p->start;
    for (const char *at = p->start; at < p->at; at++)
        if (*at == '\n') {
            line++;
            line_start = at + 1;
        }
    return rt_phrase_of("Newick line %zu, column %td", line, p->at - line_start + 1);
}

rt_status rt_tree_from_newick(const char *text, rt_tree **tree) {
    __attribute__((cleanup(parser_clear))) parser p = {.start = text, .at = text};
    RT_TRY_AT(position(&p).text, parse(&p));
    return rt_builder_finish(&p.builder, tree);
}
