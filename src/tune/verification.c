#include "tune/verification.h"

#include "base/progress.h"

#include <inttypes.h>

typedef struct check {
    rt_call call;
    rt_method method;
    rt_size_decision *decision;
} check;

rt_status rt_call_of_load(const rt_load_summary *load, int job_ranks, rt_call *call) {
    RT_REQUIRE(load->ranks >= 2 && load->ranks <= (uint64_t)job_ranks,
               "its communicator of %" PRIu64 " ranks cannot be run in a job of %d", load->ranks,
               job_ranks);
    int root = load->root > 0 && load->root < (double)load->ranks ? (int)load->root : 0;
    *call = (rt_call){.collective = load->collective,
                      .in_place = load->in_place,
                      .ranks = (int)load->ranks,
                      .root = root,
                      .reader = root};
    RT_REQUIRE(load->type && rt_set_call_type(call, load->type) &&
                   (load->collective == RT_ALLREDUCE || load->collective == RT_REDUCE) &&
                   load->count > 0 &&
                   load->count <= RT_MAX_MESSAGE_BYTES / rt_call_element_bytes(call),
               "a decision is corrupt");
    call->count = (int)load->count;
    return RT_OK;
}

static rt_status check_tree(rt_runner *runner, void *context) {
    const check *c = context;
    RT_SCOPED_RECOVERY recovery = {0};
    RT_OWNED char *newick = NULL;
    RT_TRY(rt_runner_select(runner, c->call.collective, &RT_LIBRARY_AS_CONFIGURED));
    RT_TRY(rt_recover(runner, &c->call, c->method, &recovery));
    if (recovery.verdict == RT_VERIFIED)
        RT_TRY(rt_tree_to_newick(recovery.forest->kinds[0].tree, &newick));
    c->decision->holds = rt_flag_of(newick && strcmp(newick, c->decision->newick) == 0);
    if (c->decision->holds == RT_NO)
        rt_set_text(&c->decision->found_newick,
                    newick ? newick : rt_verdict_names[recovery.verdict]);
    return RT_OK;
}

rt_status rt_verify_tuning(rt_runner *runner, rt_method method, rt_tuning_result *tuning) {
    for (size_t i = 0; i < tuning->decisions.count; i++) {
        check c = {.method = method, .decision = &tuning->decisions.items[i]};
        if (!c.decision->newick)
            continue;
        rt_progress_task("size %zu of %zu", i + 1, tuning->decisions.count);
        RT_TRY(rt_call_of_load(&c.decision->load, rt_runner_rank_count(runner), &c.call));
        RT_TRY(rt_runner_on_subset(runner, c.call.ranks, check_tree, &c));
    }
    return RT_OK;
}
