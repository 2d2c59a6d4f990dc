/* What the runner's files share: every rank's state, and the tasks. */
#ifndef RT_RECOVER_RUNNER_PRIVATE_H
#define RT_RECOVER_RUNNER_PRIVATE_H

#include "base/named_enum.h"
#include "recover/runner.h"

/* Each task, with the function that every rank runs for it. */
#define RT_EACH_RUNNER_TASK(X)                                                                     \
    X(RT_TASK_SELECT, rt_do_select)                                                                \
    X(RT_TASK_PREPARE_INPUTS, rt_do_prepare_inputs)                                                \
    X(RT_TASK_SCATTER_INPUTS, rt_do_scatter_inputs)                                                \
    X(RT_TASK_LOCATE, rt_do_locate)                                                                \
    X(RT_TASK_DIGEST_RULES, rt_do_digest_rules)                                                    \
    X(RT_TASK_RUN, rt_do_run)                                                                      \
    X(RT_TASK_TIME, rt_do_time)                                                                    \
    X(RT_TASK_SUBSET, rt_do_subset)                                                                \
    X(RT_TASK_SEND_TRACES, rt_do_send_traces)

enum { RT_EACH_RUNNER_TASK(RT_ENUM_VALUE) };

rt_task_handler rt_do_select, rt_do_prepare_inputs, rt_do_scatter_inputs, rt_do_locate,
    rt_do_digest_rules, rt_do_run, rt_do_time, rt_do_subset, rt_do_send_traces;

/* What the team's buffers are for. */
enum {
    RT_SEND_BUFFER = RT_PAYLOAD_BUFFER + 1,
    RT_RECEIVE_BUFFER, /* one call's result, where it is not kept */
    RT_OUTPUT_BUFFER,  /* the reader's results of a whole batch */
    RT_VALUES_BUFFER,  /* doubles: an input before it is packed, or the output unpacked */
    RT_SHARES_BUFFER,  /* the ranks' shares of a reduce_scatter, and then their offsets */
};

struct rt_runner {
    rt_team team;  /* first, so that a task's handler can cast its team to the runner */
    MPI_Comm work; /* carries the calls under study, and nothing else */
    rt_algorithm algorithm;
    rt_experiment experiment; /* with this rank's part of the inputs */
    rt_inputs *inputs;
    rt_tree *local;
    rt_trace trace;

    /* Only the leader uses the rest: the function that it runs, and what the current task reads
     * or fills. */
    int (*lead)(rt_runner *runner, void *context);
    void *context;
    int longest_element_count; /* of the calls so far */
    const double *input_table;
    rt_place *places;
    rt_host_name *hosts;
    rt_trace *joined_trace;
    rt_record *one_trace;
    struct rt_subset_work *subset_work;
};

static inline void *rt_buffer_of(const rt_runner *runner, size_t role) {
    return runner->team.buffers[role].memory;
}

#endif
