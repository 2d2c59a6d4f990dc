#include "report/answers.h"

#include <string.h>

typedef bool test(const json_t *result);

static bool has_several_trees(const json_t *result) {
    return rt_get_number(result, RT_KEY(distinct_trees)) > 1 &&
           !rt_text_is(result, RT_KEY(verdict), "nondeterministic");
}

static bool has_several_trees_somewhere(const json_t *result) {
    bool found = has_several_trees(result);
    RT_EACH (range, rt_get(result, RT_KEY(size_map)))
        found |= has_several_trees(range);
    return found;
}

/* In a map, the bounds between a vector's trees move with every count. */
static bool changes_with_length(const json_t *result) {
    const json_t *map = rt_get(result, RT_KEY(size_map));
    const json_t *first = json_array_get(map, 0);
    return rt_get(result, RT_KEY(other_tree_at_count)) || json_array_size(map) > 1 ||
           (has_several_trees(first) &&
            rt_get_item(first, RT_KEY(counts), 0) < rt_get_item(first, RT_KEY(counts), 1));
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

static bool has_untried_lengths(const json_t *result) {
    const json_t *first = json_array_get(rt_get(result, RT_KEY(size_map)), 0);
    return !rt_get(result, RT_KEY(counts_tried)) && !rt_text_is(first, RT_KEY(verdict), "verified");
}

static bool is_wrong(const json_t *result) {
    return rt_text_is(result, RT_KEY(verdict), "wrong-result");
}

typedef enum reply { YES, NO, UNKNOWN, REPLIES } reply;

typedef struct question {
    const char *text;
    test *yes, *unknown;
    const char *because[REPLIES];
} question;

/* REPLIES if the question is not for this result. */
typedef reply replier(const question *q, const json_t *result);

static reply by_tests(const question *q, const json_t *result) {
    return q->yes(result) ? YES : q->unknown(result) ? UNKNOWN : NO;
}

static reply by_forcing(const question *q, const json_t *result) {
    const json_t *ran = rt_get(result, RT_KEY(forced_ran));
    (void)q;
    return !rt_get(result, RT_KEY(forced)) ? REPLIES
           : !ran                          ? UNKNOWN
           : json_is_true(ran)             ? YES
                                           : NO;
}

static rt_phrase names_where(const json_t *document, const question *q, replier *reply_of,
                             reply wanted) {
    enum { MOST_NAMED = 4 };
    rt_phrase names = {""};
    size_t count = 0;
    RT_EACH (result, rt_get(document, RT_KEY(results)))
        if (reply_of(q, result) == wanted && count++ < MOST_NAMED)
            rt_phrase_list(&names, rt_phrase_of("%.30s", rt_get_text(result, RT_KEY(name))).text);
    if (count > MOST_NAMED)
        rt_phrase_append(&names, " and %zu more", count - MOST_NAMED);
    return names;
}

/* The reply that calls for action comes first. Results are named unless all reply alike. */
static void answer_by(json_t *document, question q, replier *reply_of, const reply order[REPLIES]) {
    static const char *const words[REPLIES] = {"Yes", "No", "Cannot tell"};
    rt_phrase names[REPLIES];
    size_t kinds = 0;
    for (reply r = YES; r < REPLIES; r++)
        kinds += (names[r] = names_where(document, &q, reply_of, r)).text[0] != '\0';
    rt_phrase sentence = rt_phrase_of("%s", q.text);
    for (const reply *r = order; r < order + REPLIES; r++)
        if (names[*r].text[0] && (kinds > 1 || (r == order && reply_of == by_tests)))
            rt_phrase_append(&sentence, " %s, with %s: %s.", words[*r], names[*r].text,
                             q.because[*r]);
        else if (names[*r].text[0])
            rt_phrase_append(&sentence, " %s: %s.", words[*r], q.because[*r]);
    if (kinds > 0)
        rt_append(document, RT_KEY(answers), rt_json_text(sentence.text));
}

static void answer(json_t *document, question q) {
    answer_by(document, q, by_tests, (const reply[]){YES, UNKNOWN, NO});
}

static void say(json_t *document, rt_phrase sentence) {
    rt_append(document, RT_KEY(answers), rt_json_text(sentence.text));
}

static rt_phrase list_counts(const json_t *counts) {
    enum { MOST_LISTED = 6 };
    rt_phrase list = {""};
    RT_EACH (count, counts)
        if (count_index < MOST_LISTED)
            rt_phrase_list(&list, rt_phrase_of("%.0f", json_number_value(count)).text);
    if (json_array_size(counts) > MOST_LISTED)
        rt_phrase_append(&list, " and %zu more", json_array_size(counts) - MOST_LISTED);
    return list;
}

static void answer_length(json_t *document, const rt_call *call) {
    const json_t *environment = rt_get(document, RT_KEY(environment));
    const json_t *tried = NULL;
    const json_t *changed = NULL;
    size_t changing = 0;
    RT_EACH (result, rt_get(document, RT_KEY(results))) {
        const json_t *own = rt_get(result, RT_KEY(counts_tried));
        if (own && (!tried || json_array_size(own) < json_array_size(tried)))
            tried = own;
        changed = changes_with_length(result) ? result : changed;
        changing += changes_with_length(result);
    }
    rt_phrase range =
        rt_phrase_of("%zu counts tried from %.0f to %.0f", json_array_size(tried),
                     json_number_value(json_array_get(tried, 0)),
                     json_number_value(json_array_get(tried, json_array_size(tried) - 1)));
    rt_phrase yes =
        changing > 1 ? rt_phrase_of("another tree adds at some of the %s", range.text)
                     : rt_phrase_of("of the %s, another tree adds at %s", range.text,
                                    list_counts(rt_get(changed, RT_KEY(other_tree_counts))).text);
    rt_phrase no =
        rt_phrase_of("the tree of count %d gives the bits at all %s", call->count, range.text);
    rt_phrase_append(&yes, "; --sizes maps it");
    if (rt_get(environment, RT_KEY(sizes))) {
        yes = rt_phrase_of("the map shows where");
        no = rt_phrase_of("the trees are the same at every size tried within %s bytes",
                          rt_get_text(environment, RT_KEY(sizes)));
    }
    answer(document,
           (question){"With the vector's length?",
                      changes_with_length,
                      has_untried_lengths,
                      {yes.text, no.text, "no tree was verified to try at other counts"}});
}

static void answer_position(json_t *document, const rt_call *call) {
    static const char text[] = "With the position in the vector?";
    bool swept = rt_get(rt_get(document, RT_KEY(environment)), RT_KEY(sizes));
    rt_phrase no =
        rt_phrase_of("one tree adds every element at count %d%s", call->count,
                     swept ? " and at the sizes of the map" : "; other counts may differ");
    if (rt_call_slots(call) == rt_call_components(call) && !swept)
        say(document, rt_phrase_of("%s Cannot tell from one element.", text));
    else
        answer(document, (question){text,
                                    has_several_trees_somewhere,
                                    has_no_sure_tree,
                                    {"parts of the vector have different trees", no.text,
                                     "no tree was verified"}});
}

static void answer_reader(json_t *document, const rt_call *call) {
    static const char text[] = "With the rank that reads it?";
    rt_phrase no =
        rt_phrase_of("all %d ranks got the same bits at count %d", call->ranks, call->count);
    if (rt_call_scans(call))
        say(document, rt_phrase_of("%s Yes: each rank of a scan gets its own prefix.", text));
    else if (rt_blocking_form(call->collective) != RT_ALLREDUCE)
        say(document,
            rt_phrase_of("%s Each sum has one reader%s.", text,
                         rt_call_scatters(call)
                             ? ""
                             : ". Another --root was not tried, and can have another tree"));
    else
        answer(document,
               (question){text,
                          is_rank_dependent,
                          is_wrong,
                          {"ranks receive different bits", no.text, "the sums are wrong"}});
}

void rt_answer_questions(json_t *document, const rt_call *call) {
    rt_phrase steady = rt_phrase_of(
        "no bit changed at count %d when the ranks of this job arrived in other orders",
        call->count);
    rt_phrase ran =
        rt_phrase_of("at count %d, by the library's word or the ranks' additions", call->count);
    say(document, rt_phrase_of("With the rank count? Yes, as a rule: another count has other local "
                               "sums and another tree. Only %d was tried.",
                               call->ranks));
    answer_length(document, call);
    answer_position(document, call);
    answer_reader(document, call);
    answer(document, (question){"From run to run?",
                                is_nondeterministic,
                                is_wrong,
                                {"the order of arrival decides the tree", steady.text,
                                 "the sums are wrong"}});
    answer_by(document,
              (question){.text = "Did the forced algorithm run?",
                         .because = {ran.text, "see the notes", "see the notes"}},
              by_forcing, (const reply[]){NO, UNKNOWN, YES});
}
