#include "report/answers.h"

#include <string.h>

typedef bool test(const json_t *result);

static bool has_several_trees(const json_t *result) {
    return rt_get_number(result, RT_KEY(distinct_trees)) > 1 &&
           !rt_text_is(result, RT_KEY(verdict), "nondeterministic");
}

static bool changes_with_length(const json_t *result) {
    return has_several_trees(result) || rt_get(result, RT_KEY(other_tree_at_count)) ||
           json_array_size(rt_get(result, RT_KEY(size_map))) > 1;
}

static bool is_rank_dependent(const json_t *result) {
    return rt_get(result, RT_KEY(differing_ranks)) != NULL;
}

static bool is_nondeterministic(const json_t *result) {
    return rt_text_is(result, RT_KEY(verdict), "nondeterministic");
}

static bool has_no_sure_tree(const json_t *result) {
    return (!rt_get(result, RT_KEY(trees)) && !rt_get(result, RT_KEY(correctly_rounded))) ||
           is_nondeterministic(result);
}

static bool was_not_obeyed(const json_t *result) {
    return json_is_false(rt_get(result, RT_KEY(forced_ran)));
}

static bool was_forced(const json_t *result) {
    return rt_get(result, RT_KEY(forced)) != NULL;
}

static bool may_not_have_run(const json_t *result) {
    return was_forced(result) && !rt_get(result, RT_KEY(forced_ran));
}

static rt_phrase names_where(const json_t *document, test *holds) {
    enum { MOST_NAMED = 6 };
    rt_phrase names = {""};
    size_t count = 0;
    RT_EACH (result, rt_get(document, RT_KEY(results)))
        if (holds(result) && count++ < MOST_NAMED)
            rt_phrase_list(&names, rt_phrase_of("%.50s", rt_get_text(result, RT_KEY(name))).text);
    if (count > MOST_NAMED)
        rt_phrase_append(&names, " and %zu more", count - MOST_NAMED);
    return names;
}

typedef struct question {
    const char *text;
    test *yes, *unknown; /* the second may be NULL */
    const char *if_yes, *if_no;
} question;

static void answer(json_t *document, question q) {
    rt_phrase yes = names_where(document, q.yes);
    rt_phrase unknown = q.unknown ? names_where(document, q.unknown) : (rt_phrase){""};
    rt_phrase sentence =
        yes.text[0]       ? rt_phrase_of("%s Yes, with %s: %s.", q.text, yes.text, q.if_yes)
        : unknown.text[0] ? rt_phrase_of("%s There is no telling with %s.", q.text, unknown.text)
                          : rt_phrase_of("%s No: %s.", q.text, q.if_no);
    rt_append(document, RT_KEY(answers), rt_json_text(sentence.text));
}

static void answer_forcing(json_t *document) {
    if (!names_where(document, was_forced).text[0])
        return;
    rt_phrase disobeyed = names_where(document, was_not_obeyed);
    rt_phrase sentence = rt_phrase_of("Did the forced algorithm run? ");
    if (disobeyed.text[0])
        rt_phrase_append(&sentence, "Not for %s; see the notes.", disobeyed.text);
    else if (names_where(document, may_not_have_run).text[0])
        rt_phrase_append(&sentence, "The traces cannot tell.");
    else
        rt_phrase_append(&sentence, "Yes, as far as the traces show.");
    rt_append(document, RT_KEY(answers), rt_json_text(sentence.text));
}

void rt_answer_questions(json_t *document, bool is_scan) {
    const json_t *environment = rt_get(document, RT_KEY(environment));
    bool swept = rt_get(environment, RT_KEY(sizes)) != NULL;
    rt_phrase lengths = swept ? rt_phrase_of("one tree serves every size that was swept")
                              : rt_phrase_of("the same tree adds at counts 1 and %.0f",
                                             rt_get_number(environment, RT_KEY(long_count)));
    rt_append(document, RT_KEY(answers),
              json_string(
                  "With the rank count? Yes: other ranks make other local sums and another tree."));
    answer(document,
           (question){"With the vector's length?", changes_with_length, has_no_sure_tree,
                      swept ? "the map shows where" : "an element's tree changes; --sizes maps it",
                      lengths.text});
    answer(document,
           (question){"With the position in the vector?", has_several_trees, has_no_sure_tree,
                      "parts of the vector have different trees", "one tree adds every element"});
    if (is_scan)
        rt_append(
            document, RT_KEY(answers),
            json_string(
                "With the rank that reads it? Yes: each rank of a scan gets its own prefix."));
    else
        answer(document, (question){"With the rank that reads it?", is_rank_dependent, NULL,
                                    "ranks receive different bits",
                                    "all ranks that receive a sum get the same bits"});
    answer(document, (question){"From run to run?", is_nondeterministic, NULL,
                                "the order of arrival decides the tree",
                                "staggering the ranks' arrival changed no bit"});
    answer_forcing(document);
}
