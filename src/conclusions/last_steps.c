#include "conclusions/last_steps.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { MOST_GROUPS_SHOWN = 4 };

static rt_phrase ranks_of(const rt_index_ranges *ranks) {
    bool is_one = ranks->count == 1 && ranks->items[0].first == ranks->items[0].last;
    return rt_phrase_of("rank%s %.60s", is_one ? "" : "s", rt_ranges_phrase(ranks).text);
}

static rt_phrase communicator_of(const rt_last_step *step) {
    if (step->is_world)
        return rt_phrase_of("MPI_COMM_WORLD");
    return rt_phrase_of("a communicator of %" PRIu64 " ranks", step->leaves);
}

/* Such as " (count 2, f64, MPI_SUM)". It is empty for a call that is no reduction. */
static rt_phrase arguments_of(const rt_rank_group *group) {
    rt_phrase list = {""};
    if (!group->op)
        return list;
    if (!isnan(group->count))
        rt_phrase_list(&list, rt_phrase_of("count %.0f", group->count).text);
    if (group->type)
        rt_phrase_list(&list, group->type);
    rt_phrase_list(&list, strcmp(group->op, "own") == 0 ? "the program's own op" : group->op);
    if (!isnan(group->root))
        rt_phrase_list(&list, rt_phrase_of("root %.0f", group->root).text);
    return rt_phrase_of(" (%.100s)", list.text);
}

static const char *function_of(const rt_rank_group *group) {
    return group->mpi_function ? group->mpi_function : "MPI";
}

static rt_phrase place_of(const rt_rank_group *group) {
    return group->call.name ? rt_phrase_of(" from %.200s", group->call.name) : (rt_phrase){""};
}

static rt_phrase sentence_on(const rt_rank_group *group) {
    rt_phrase sentence =
        rt_phrase_of("%s called %s%s%s.", ranks_of(&group->world_ranks).text, function_of(group),
                     arguments_of(group).text, place_of(group).text);
    sentence.text[0] = (char)toupper(sentence.text[0]);
    return sentence;
}

static bool has_one_function(const rt_last_step *step) {
    for (size_t i = 1; i < step->groups.count; i++)
        if (strcmp(function_of(&step->groups.items[i]), function_of(step->groups.items)) != 0)
            return false;
    return true;
}

void rt_say_out_of_step(const rt_last_step *step, rt_conclusion *conclusion) {
    const rt_rank_group *earlier = step->earlier.items;
    conclusion->verdict = rt_phrase_of(
        "The ranks were out of step: where all had to make the same call on %s, they did not.",
        communicator_of(step).text);
    for (size_t i = 0; i < RT_MIN(step->groups.count, (size_t)MOST_GROUPS_SHOWN); i++)
        rt_explain(conclusion, "%s", sentence_on(&step->groups.items[i]).text);
    if (step->groups.count > MOST_GROUPS_SHOWN)
        rt_explain(conclusion, "--json lists more ranks.");
    if (step->earlier.count == 2)
        rt_explain(conclusion, "It may have begun earlier, when a call of %s%s met one of %s%s.",
                   ranks_of(&earlier[0].world_ranks).text, place_of(&earlier[0]).text,
                   ranks_of(&earlier[1].world_ranks).text, place_of(&earlier[1]).text);
    if (has_one_function(step) && step->earlier.count == 0)
        rt_explain(conclusion,
                   "All ranks must give a reduction the same count, type, op and root.");
    else
        rt_explain(conclusion, "Look for a branch, or the end of a loop, that each rank decides "
                               "from its own numbers.");
}

rt_phrase rt_waiting_sentence(const rt_last_step *step) {
    if (step->groups.count == 0)
        return (rt_phrase){""};
    const rt_rank_group *largest = &step->groups.items[step->groups.count - 1];
    rt_phrase behind =
        step->behind.count > 0 ? ranks_of(&step->behind) : rt_phrase_of("some of its ranks");
    return rt_phrase_of("When the job ended, %s had called %s%s on %s, and %s had not got there. "
                        "That is normal if it was stopped in mid-stride. If it hung, find out what "
                        "kept %s.",
                        ranks_of(&largest->world_ranks).text, function_of(largest),
                        place_of(largest).text, communicator_of(step).text, behind.text,
                        step->behind.count > 0 ? behind.text : "those");
}
