/* Makes the tree that a text such as "blocked:1024:32" names. A family is one entry in
 * `families`. */
#include "base/text.h"
#include "tree/families.h"

#include <string.h>

static rt_status blocked(const char *numbers, rt_tree **tree) {
    uint64_t leaves;
    uint64_t block;
    RT_REQUIRE(rt_scan_amount(&numbers, &leaves) && rt_scan_char(&numbers, ':') &&
                   rt_scan_amount(&numbers, &block) && !*numbers,
               "expected a leaf count and a block size, as in blocked:1024:32");
    return rt_tree_stages(leaves, &block, 1, tree);
}

static rt_status stages(const char *numbers, rt_tree **tree) {
    uint64_t ratios[RT_MAX_STAGES];
    uint64_t leaves = 1;
    size_t count = 0;
    bool scanned;
    do {
        RT_REQUIRE(count < RT_MAX_STAGES, "there can be at most %d stages", RT_MAX_STAGES);
        scanned = rt_scan_amount(&numbers, &ratios[count]);
        RT_REQUIRE(!__builtin_mul_overflow(leaves, ratios[count++], &leaves),
                   "a tree has at most %zu leaves", RT_MAX_LEAVES);
    } while (scanned && rt_scan_char(&numbers, 'x'));
    if (scanned && rt_scan_char(&numbers, ':'))
        scanned = rt_scan_amount(&numbers, &leaves);
    RT_REQUIRE(
        scanned && !*numbers,
        "expected stage sizes joined by x, as in stages:256x16x4, and :K for another leaf count");
    return rt_tree_stages(leaves, ratios, count, tree);
}

/* ring:P is the tree of a ring's first chunk. Rabenseifner's halving meets the same partners in
 * the same order as recursive doubling, so it has the same tree. */
static const struct family {
    const char *name;
    /* One of these is set: the first if the family takes just a leaf count. */
    rt_status (*from_leaves)(uint64_t leaves, rt_tree **tree);
    rt_status (*from_numbers)(const char *numbers, rt_tree **tree);
} families[] = {
    {"sequential", rt_tree_sequential, NULL},
    {"pairwise", rt_tree_pairwise, NULL},
    {"blocked", NULL, blocked},
    {"stages", NULL, stages},
    {"numpy", rt_tree_numpy, NULL},
    {"ring", rt_tree_sequential, NULL},
    {"binomial", rt_tree_binomial, NULL},
    {"recursive-doubling", rt_tree_recursive_doubling, NULL},
    {"rabenseifner", rt_tree_recursive_doubling, NULL},
};

static const struct family *find_family(const char *spec, const char **numbers) {
    for (size_t i = 0; i < RT_LENGTH(families); i++) {
        *numbers = rt_after_prefix(spec, families[i].name);
        if (*numbers && rt_scan_char(numbers, ':'))
            return &families[i];
    }
    return NULL;
}

bool rt_is_tree_spec(const char *text) {
    const char *numbers;
    return find_family(text, &numbers) != NULL;
}

static rt_status build(const char *spec, rt_tree **tree) {
    const char *numbers;
    const struct family *family = find_family(spec, &numbers);
    if (!family) {
        rt_phrase names = {""};
        for (size_t i = 0; i < RT_LENGTH(families); i++)
            rt_phrase_list(&names, families[i].name);
        return RT_FAIL(RT_BAD_INPUT, "expected FAMILY:SIZE, with a family from %s", names.text);
    }
    if (family->from_numbers)
        return family->from_numbers(numbers, tree);
    uint64_t leaves;
    RT_REQUIRE(rt_scan_amount(&numbers, &leaves) && !*numbers,
               "expected a leaf count from 1 to %zu, as in %s:1024", RT_MAX_LEAVES, family->name);
    return family->from_leaves(leaves, tree);
}

rt_status rt_tree_from_spec(const char *spec, rt_tree **tree) {
    RT_TRY_AT(rt_phrase_of("tree '%.80s'", spec).text, build(spec, tree));
    return RT_OK;
}
