#include "conclusions/analyze.h"

#include "conclusions/comparison.h"

rt_status rt_conclude_analysis(const rt_analysis_result *analysis, const unsigned *caveats,
                               rt_conclusion *conclusion) {
    RT_OWNED rt_compared *entries = NULL;
    RT_TRY(RT_NEW(entries, analysis->results.count));
    for (size_t i = 0; i < analysis->results.count; i++) {
        const rt_analyzed *result = &analysis->results.items[i];
        entries[i] = rt_compared_from(result->name, &result->accuracy, caveats[i]);
        entries[i].verdict = result->recovered.verdict;
    }
    *conclusion = rt_conclude_comparison(entries, analysis->results.count);
    return RT_OK;
}

static rt_conclusion verdict_on_function(const rt_analyzed *result, rt_format format) {
    rt_conclusion conclusion = {0};
    const char *name = result->name;
    if (result->recovered.verdict == RT_VERIFIED) {
        conclusion.verdict = rt_phrase_of("%.200s adds along one fixed tree, of height %.0f.", name,
                                          result->recovered.forest.mean.height);
    } else if (result->recovered.verdict == RT_NONDETERMINISTIC) {
        conclusion.verdict =
            rt_phrase_of("%.200s has no fixed tree: the same numbers gave different sums.", name);
        rt_explain(&conclusion, "Threads that add in the order in which they finish do that.");
    } else if (result->recovered.verdict == RT_WRONG_RESULT) {
        conclusion.verdict =
            rt_phrase_of("%.200s gave results that no order of %s additions explains.", name,
                         rt_format_name(format));
        rt_explain(&conclusion,
                   "It may leave out or scale some numbers, or add in a narrower type.");
    } else {
        conclusion.verdict = rt_phrase_of("No tree of %s additions gives the sums of %.200s.",
                                          rt_format_name(format), name);
        rt_explain(&conclusion, "It may add in a wider type, make up for its rounding errors, or "
                                "choose its order by the numbers.");
    }
    return conclusion;
}

rt_conclusion rt_conclude_function(const rt_analyzed *result, rt_format format) {
    rt_conclusion conclusion = verdict_on_function(result, format);
    if (isfinite(result->accuracy.measured_rms))
        rt_explain(&conclusion, "On standard normal numbers, its typical error is %.2g.",
                   result->accuracy.measured_rms);
    return conclusion;
}

rt_conclusion rt_conclude_without_additions(const rt_call *call, long processes,
                                            bool has_local_sums) {
    rt_conclusion conclusion = {
        .verdict = rt_phrase_of("There is nothing to analyze: %s, MPI adds no numbers.",
                                call->ranks == 1 ? "on one rank" : "in an exscan on two ranks"),
        .next_step = rt_phrase_of("Use as many ranks as your job has, as in: mpirun -n 8 "
                                  "roundtree-mpi analyze%s",
                                  call->ranks == 1 ? "" : " --collective exscan")};
    if (has_local_sums)
        rt_explain(&conclusion, "The error below is that of the local sum alone.");
    if (call->ranks == 1 && processes > 1) {
        rt_explain(&conclusion,
                   "The launcher started %ld processes, but MPI sees each as a job of its own, as "
                   "it does under the launcher of another MPI library.",
                   processes);
        conclusion.next_step =
            rt_phrase_of("Use the mpirun -n %ld of the library named above.", processes);
    }
    return conclusion;
}

/* How one algorithm answers a question. Each function of this type below is one question. */
typedef enum reply { YES, NO, CANNOT_TELL, NOT_ASKED } reply;
typedef reply replier(const rt_analyzed *result);

static bool has_several_trees(const rt_recovered *found) {
    return found->forest.distinct_trees > 1 && found->verdict != RT_NONDETERMINISTIC;
}

static reply changes_with_length(const rt_analyzed *result) {
    if (result->other_tree_at_count > 0 || result->size_map.count > 1)
        return YES;
    if (result->size_map.count == 0)
        return result->counts_tried.count > 0 && result->recovered.verdict != RT_WRONG_RESULT
                   ? NO
                   : CANNOT_TELL;
    /* Even within one range of the map, the bounds between a vector's trees move with every element
     * count. So some element changes its tree. */
    const rt_size_range *only = &result->size_map.items[0];
    if (has_several_trees(&only->recovered) && only->counts.first < only->counts.last)
        return YES;
    return only->recovered.verdict == RT_VERIFIED ? NO : CANNOT_TELL;
}

static reply changes_with_position(const rt_analyzed *result) {
    const rt_recovered *found = &result->recovered;
    if (has_several_trees(found))
        return YES;
    for (size_t i = 0; i < result->size_map.count; i++)
        if (has_several_trees(&result->size_map.items[i].recovered))
            return YES;
    for (size_t i = 0; i < result->size_map.count; i++)
        if (result->size_map.items[i].recovered.verdict == RT_WRONG_RESULT)
            return CANNOT_TELL;
    bool order_is_known = found->forest.trees.count > 0 || found->correctly_rounded != RT_UNSET;
    return order_is_known && found->verdict != RT_NONDETERMINISTIC ? NO : CANNOT_TELL;
}

static reply changes_with_reader(const rt_analyzed *result) {
    if (result->recovered.differing_ranks.count > 0)
        return YES;
    return result->recovered.verdict == RT_WRONG_RESULT ? CANNOT_TELL : NO;
}

static reply changes_from_run_to_run(const rt_analyzed *result) {
    if (result->recovered.verdict == RT_NONDETERMINISTIC)
        return YES;
    return result->recovered.verdict == RT_WRONG_RESULT ? CANNOT_TELL : NO;
}

static reply ran_when_forced(const rt_analyzed *result) {
    if (!result->forcing.forced)
        return NOT_ASKED;
    if (result->forcing.forced_ran == RT_UNSET)
        return CANNOT_TELL;
    return result->forcing.forced_ran == RT_YES ? YES : NO;
}

typedef struct question {
    const char *text;
    replier *reply_of;
    const char *why_yes, *why_no, *why_cannot_tell;
    /* As a rule "yes" is the reply that calls for action. It then comes first, and always names its
     * algorithms. With this set, "no" comes first. */
    bool yes_is_good;
} question;

/* The arguments of rt_answer_questions. */
typedef struct answering {
    const rt_analysis_result *analysis;
    const rt_call *call;
    const char *mapped_sizes;
    rt_texts *answers;
} answering;

/* The algorithms that give one reply to a question. */
typedef struct group {
    size_t count;
    rt_phrase names;
} group;

static group group_with(const answering *a, replier *reply_of, reply wanted) {
    enum { MOST_NAMED = 4 };
    group g = {0};
    for (size_t i = 0; i < a->analysis->results.count; i++) {
        const rt_analyzed *result = &a->analysis->results.items[i];
        if (reply_of(result) == wanted && g.count++ < MOST_NAMED)
            rt_phrase_list(&g.names, rt_phrase_of("%.30s", result->name).text);
    }
    if (g.count > MOST_NAMED)
        rt_phrase_append(&g.names, " and %zu more", g.count - MOST_NAMED);
    return g;
}

static void append_reply(rt_phrase *answer, const char *word, const group *g, bool with_names,
                         const char *why) {
    if (g->count == 0)
        return;
    if (with_names)
        rt_phrase_append(answer, " %s, with %s: %s.", word, g->names.text, why);
    else
        rt_phrase_append(answer, " %s: %s.", word, why);
}

/* Adds, for example, "From run to run? Yes, with ring: WHY. No, with binomial: WHY." */
static void answer(const answering *a, question q) {
    group yes = group_with(a, q.reply_of, YES);
    group no = group_with(a, q.reply_of, NO);
    group unsure = group_with(a, q.reply_of, CANNOT_TELL);
    int different_replies = (yes.count > 0) + (no.count > 0) + (unsure.count > 0);
    if (different_replies == 0)
        return;
    bool disagree = different_replies > 1;
    rt_phrase text = rt_phrase_of("%s", q.text);
    if (q.yes_is_good) {
        append_reply(&text, "No", &no, disagree, q.why_no);
        append_reply(&text, "Cannot tell", &unsure, disagree, q.why_cannot_tell);
        append_reply(&text, "Yes", &yes, disagree, q.why_yes);
    } else {
        append_reply(&text, "Yes", &yes, true, q.why_yes);
        append_reply(&text, "Cannot tell", &unsure, disagree, q.why_cannot_tell);
        append_reply(&text, "No", &no, disagree, q.why_no);
    }
    rt_add_text(a->answers, text.text);
}

/* Names the element counts of the algorithm that was tried at the fewest. Some are tried at fewer
 * because the library would crash on the others. */
static rt_phrase element_counts_tried(const rt_analysis_result *analysis) {
    const rt_numbers *fewest = NULL;
    for (size_t i = 0; i < analysis->results.count; i++) {
        const rt_numbers *own = &analysis->results.items[i].counts_tried;
        if (own->count > 0 && (!fewest || own->count < fewest->count))
            fewest = own;
    }
    if (!fewest) /* every reply is then "cannot tell", which does not use this */
        return (rt_phrase){""};
    return rt_phrase_of("%zu counts tried from %.0f to %.0f", fewest->count, fewest->items[0],
                        fewest->items[fewest->count - 1]);
}

static rt_phrase list_numbers(const rt_numbers *numbers) {
    enum { MOST_LISTED = 6 };
    rt_phrase list = {""};
    for (size_t i = 0; i < RT_MIN(numbers->count, MOST_LISTED); i++)
        rt_phrase_list(&list, rt_phrase_of("%.0f", numbers->items[i]).text);
    if (numbers->count > MOST_LISTED)
        rt_phrase_append(&list, " and %zu more", numbers->count - MOST_LISTED);
    return list;
}

/* Lists the element counts that have another tree, if just one algorithm has any. */
static rt_phrase where_trees_change(const rt_analysis_result *analysis, const char *tried) {
    const rt_analyzed *changed = NULL;
    size_t changing = 0;
    for (size_t i = 0; i < analysis->results.count; i++)
        if (changes_with_length(&analysis->results.items[i]) == YES) {
            changed = &analysis->results.items[i];
            changing++;
        }
    if (changing != 1)
        return rt_phrase_of("another tree adds at some of the %s; --sizes maps it", tried);
    return rt_phrase_of("of the %s, another tree adds at %s; --sizes maps it", tried,
                        list_numbers(&changed->other_tree_counts).text);
}

static void answer_length(const answering *a) {
    rt_phrase yes;
    rt_phrase no;
    if (a->mapped_sizes) {
        yes = rt_phrase_of(
            "the map shows where; not every size was tried, so a row may hide more changes");
        no = rt_phrase_of("the trees are the same at every size tried within %s bytes",
                          a->mapped_sizes);
    } else {
        rt_phrase tried = element_counts_tried(a->analysis);
        yes = where_trees_change(a->analysis, tried.text);
        no = rt_phrase_of("the tree of count %d gives the bits at all %s", a->call->count,
                          tried.text);
    }
    answer(a, (question){.text = "With the vector's length?",
                         .reply_of = changes_with_length,
                         .why_yes = yes.text,
                         .why_no = no.text,
                         .why_cannot_tell =
                             a->mapped_sizes ? "no verified tree covers those sizes; see the notes"
                                             : "no verified tree covers the other counts"});
}

static void answer_position(const answering *a) {
    static const char text[] = "With the position in the vector?";
    bool has_one_element = rt_call_slots(a->call) == rt_call_components(a->call);
    if (has_one_element && !a->mapped_sizes) {
        rt_add_note(a->answers, "%s Cannot tell from one element.", text);
        return;
    }
    rt_phrase no = rt_phrase_of("one tree adds every element at count %d%s", a->call->count,
                                a->mapped_sizes ? " and at the sizes of the map"
                                                : "; other counts may differ");
    answer(a, (question){.text = text,
                         .reply_of = changes_with_position,
                         .why_yes = "parts of the vector have different trees",
                         .why_no = no.text,
                         .why_cannot_tell = a->mapped_sizes
                                                ? "no verified tree covers some of the sizes"
                                                : "no tree was verified"});
}

static void answer_reader(const answering *a) {
    static const char text[] = "With the rank that reads it?";
    const rt_call *call = a->call;
    rt_phrase no =
        rt_phrase_of("all %d ranks got the same bits at count %d", call->ranks, call->count);
    if (rt_call_scans(call))
        rt_add_note(a->answers, "%s Yes: each rank of a scan gets its own prefix.", text);
    else if (rt_call_scatters(call))
        rt_add_note(a->answers, "%s Each sum has one reader.", text);
    else if (rt_blocking_form(call->collective) == RT_REDUCE)
        rt_add_note(a->answers,
                    "%s Each sum has one reader. Another --root was not tried, and can have "
                    "another tree.",
                    text);
    else
        answer(a, (question){.text = text,
                             .reply_of = changes_with_reader,
                             .why_yes = "ranks receive different bits",
                             .why_no = no.text,
                             .why_cannot_tell = "the sums are wrong"});
}

static void answer_rerun(const answering *a) {
    rt_phrase no = rt_phrase_of(
        "no bit changed at count %d when the ranks of this job arrived in other orders",
        a->call->count);
    answer(a, (question){.text = "From run to run?",
                         .reply_of = changes_from_run_to_run,
                         .why_yes = "the order of arrival decides the tree",
                         .why_no = no.text,
                         .why_cannot_tell = "the sums are wrong"});
}

static void answer_forcing(const answering *a) {
    rt_phrase yes =
        rt_phrase_of("at count %d, by the library's word or the ranks' additions", a->call->count);
    answer(a, (question){.text = "Did the forced algorithm run?",
                         .reply_of = ran_when_forced,
                         .why_yes = yes.text,
                         .why_no = "see the notes",
                         .why_cannot_tell = "see the notes",
                         .yes_is_good = true});
}

void rt_answer_questions(const rt_analysis_result *analysis, const rt_call *call,
                         const char *mapped_sizes, rt_texts *answers) {
    const answering a = {analysis, call, mapped_sizes, answers};
    rt_add_note(answers,
                "With the rank count? Yes, as a rule: another rank count has other local sums and "
                "another tree. Only %d was tried.",
                call->ranks);
    answer_length(&a);
    answer_position(&a);
    answer_reader(&a);
    answer_rerun(&a);
    answer_forcing(&a);
}
