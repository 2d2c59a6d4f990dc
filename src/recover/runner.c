/* Starts a runner, on a communicator or on the first ranks of another runner. */
#include "recover/runner_private.h"

#include "mpi/library.h"

typedef struct rt_subset_work {
    rt_status (*lead)(rt_runner *runner, void *context);
    void *context;
    rt_status status;
    rt_phrase message;
    int longest_element_count;
} rt_subset_work;

static int lead_subset(rt_runner *runner, void *context) {
    rt_subset_work *work = context;
    work->status = work->lead(runner, work->context);
    work->message = rt_phrase_of("%s", rt_last_error());
    work->longest_element_count = runner->longest_element_count;
    return 0;
}

rt_status rt_do_subset(rt_team *team, const void *ranks) {
    MPI_Comm comm;
    MPI_Comm_split(team->comm, team->rank < *(const int *)ranks ? 0 : MPI_UNDEFINED, 0, &comm);
    if (comm == MPI_COMM_NULL)
        return RT_OK;
    rt_runner_work(comm, lead_subset, ((rt_runner *)team)->subset_work);
    MPI_Comm_free(&comm);
    /* All of the job's ranks must agree on MPICH's settings before they next meet. */
    for (rt_collective collective = 0; collective < RT_COLLECTIVES; collective++)
        RT_TRY(rt_library_force(collective, RT_NOT_FORCED));
    return RT_OK;
}

rt_status rt_runner_on_subset(rt_runner *runner, int ranks,
                              rt_status (*lead)(rt_runner *runner, void *context), void *context) {
    if (ranks == runner->team.ranks)
        return lead(runner, context);
    rt_subset_work work = {lead, context, RT_FAILURE, {"out of memory"}, 0};
    runner->subset_work = &work;
    rt_status status = rt_team_dispatch(&runner->team, RT_TASK(RT_TASK_SUBSET, ranks));
    runner->subset_work = NULL;
    runner->longest_element_count =
        RT_MAX(runner->longest_element_count, work.longest_element_count);
    RT_TRY(status);
    return work.status == RT_OK ? RT_OK : RT_FAIL(work.status, "%s", work.message.text);
}

int rt_runner_rank_count(const rt_runner *runner) {
    return runner->team.ranks;
}

const rt_algorithm *rt_runner_algorithm(const rt_runner *runner) {
    return &runner->algorithm;
}

rt_subject rt_runner_subject(const rt_runner *runner) {
    bool is_exact = rt_algorithm_is_exact(&runner->algorithm);
    return (rt_subject){runner->algorithm.name, is_exact, !is_exact};
}

rt_phrase rt_runner_danger(const rt_runner *runner, const rt_call *call) {
    const char *reason = rt_why_it_would_crash(&runner->algorithm, call);
    return reason ? rt_phrase_of("%s would crash: %s", rt_library_version().text, reason)
                  : (rt_phrase){""};
}

uint64_t rt_runner_digest(const rt_runner *runner, int rank) {
    return runner->team.replies[rank].digest;
}

int rt_runner_longest_element_count(const rt_runner *runner) {
    return runner->longest_element_count;
}

const rt_reply *rt_runner_replies(const rt_runner *runner) {
    return runner->team.replies;
}

static int lead_runner(rt_team *team) {
    rt_runner *runner = (rt_runner *)team;
    return runner->lead(runner, runner->context);
}

int rt_runner_work(MPI_Comm comm, int (*lead)(rt_runner *runner, void *context), void *context) {
#define HANDLER(task, handler) handler,
    static rt_task_handler *const handlers[] = {RT_EACH_RUNNER_TASK(HANDLER)};
    rt_runner runner = {
        .team.handlers = handlers, .work = MPI_COMM_NULL, .lead = lead, .context = context};
    MPI_Comm_dup(comm, &runner.team.comm);
    int exit_status = rt_team_work(&runner.team, lead_runner);
    if (runner.work != MPI_COMM_NULL)
        MPI_Comm_free(&runner.work);
    MPI_Comm_free(&runner.team.comm);
    rt_tree_free(runner.algorithm.tree);
    rt_inputs_free(runner.inputs);
    rt_tree_free(runner.local);
    rt_trace_clear(&runner.trace);
    return exit_status;
}
