/* Writes a tree as Newick text without walking it: each addition opens a bracket before its first
 * leaf, and closes one after its last. */
#include "tree/tree.h"

/* A leaf's place in the text: the brackets that open before it and close after it. */
typedef struct brackets {
    uint32_t leaf, opening, closing;
} brackets;

static char *put_repeated(char *out, char c, uint32_t times) {
    while (times-- > 0)
        *out++ = c;
    return out;
}

static char *put_number(char *out, uint32_t number) {
    uint32_t unit = 1;
    while (number / unit >= 10)
        unit *= 10;
    for (; unit > 0; unit /= 10)
        *out++ = (char)('0' + number / unit % 10);
    return out;
}

rt_status rt_tree_to_newick(const rt_tree *tree, char **text) {
    RT_OWNED rt_span *spans = NULL;
    RT_OWNED brackets *places = NULL;
    RT_TRY(rt_tree_spans(tree, &spans));
    RT_TRY(RT_NEW(places, tree->leaves));
    for (uint32_t leaf = 0; leaf < tree->leaves; leaf++)
        places[spans[leaf].start].leaf = leaf;
    for (size_t node = tree->leaves; node < rt_tree_nodes(tree); node++) {
        places[spans[node].start].opening++;
        places[spans[node].start + spans[node].leaves - 1].closing++;
    }

    RT_TRY(RT_NEW(*text, tree->leaves * sizeof "(99999999)," + 1));
    char *out = *text;
    for (size_t i = 0; i < tree->leaves; i++) {
        out = put_repeated(out, '(', places[i].opening);
        out = put_number(out, places[i].leaf);
        out = put_repeated(out, ')', places[i].closing);
        *out++ = i + 1 < tree->leaves ? ',' : ';';
    }
    return RT_OK;
}
