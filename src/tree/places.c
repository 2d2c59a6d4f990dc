#include "tree/places.h"

#include <string.h>

/* The index of a subtree whose leaves are on different objects of a level. */
enum { SEVERAL = -2 };

/* The place of the sum of two subtrees. */
static rt_place joined(rt_place a, rt_place b) {
    for (size_t level = 0; level < RT_LEVELS; level++) {
        int x = a.index[level];
        int y = b.index[level];
        if (x != y)
            a.index[level] = RT_MIN(x, y) == RT_UNBOUND ? RT_UNBOUND : SEVERAL;
    }
    return a;
}

static rt_level outermost_crossing(rt_place place) {
    for (size_t level = 0; level < RT_LEVELS; level++)
        if (place.index[level] < 0)
            return place.index[level] == SEVERAL ? (rt_level)level : RT_LEVEL_UNBOUND;
    return RT_LEVEL_NONE;
}

rt_status rt_crossed_levels(const rt_tree *tree, const rt_place *places, rt_level **levels) {
    RT_OWNED rt_place *nodes = NULL;
    RT_TRY(RT_NEW(nodes, rt_tree_nodes(tree)));
    RT_TRY(RT_NEW(*levels, tree->leaves - 1));
    memcpy(nodes, places, tree->leaves * sizeof *places);
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        nodes[tree->leaves + j] =
            joined(nodes[tree->additions[j].left], nodes[tree->additions[j].right]);
        (*levels)[j] = outermost_crossing(nodes[tree->leaves + j]);
    }
    return RT_OK;
}

typedef struct member {
    rt_place place;
    uint32_t node;
} member;

static int by_place(const void *a, const void *b) {
    const member *x = a;
    const member *y = b;
    for (size_t level = 0; level < RT_LEVELS; level++)
        if (x->place.index[level] != y->place.index[level])
            return x->place.index[level] < y->place.index[level] ? -1 : 1;
    return RT_COMPARE(x->node, y->node);
}

/* Adds neighbours that agree on the first `levels` levels, in pairs. Returns how many remain. */
static size_t pair_neighbours(rt_builder *builder, member *members, size_t count, size_t levels) {
    size_t remaining = 0;
    for (size_t i = 0; i < count; i++) {
        member m = members[i];
        if (i + 1 < count && memcmp(&m.place, &members[i + 1].place, levels * sizeof(int)) == 0)
            m.node = rt_builder_add(builder, m.node, members[++i].node);
        members[remaining++] = m;
    }
    return remaining;
}

rt_status rt_tree_of_places(const rt_place *places, size_t leaves, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED member *members = NULL;
    RT_TRY(rt_builder_start(&builder, leaves));
    RT_TRY(RT_NEW(members, leaves));
    for (uint32_t leaf = 0; leaf < leaves; leaf++)
        members[leaf] = (member){places[leaf], leaf};
    qsort(members, leaves, sizeof *members, by_place);
    size_t count = leaves;
    for (size_t levels = RT_LEVELS + 1; levels-- > 0;) {
        for (size_t before = 0; count != before;) {
            before = count;
            count = pair_neighbours(&builder, members, count, levels);
        }
    }
    return rt_builder_finish(&builder, tree);
}
