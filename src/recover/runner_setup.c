/* The orders that prepare calls: the algorithm, the inputs, and where the ranks are. */
#include "recover/runner_private.h"

#include "model/trials.h"
#include "mpi/library.h"
#include "mpi/locate.h"

#include <stdio.h>

static size_t additions_bytes(const rt_tree *tree) {
    return tree ? (tree->leaves - 1) * sizeof(rt_addition) : 0;
}

/* Replaces *tree by the one in the payload; by none if `leaves` is 0. */
static rt_status take_tree(const rt_runner *runner, size_t leaves, rt_tree **tree) {
    rt_tree_free(RT_TAKE(*tree));
    const void *additions = runner->buffers[RT_BUFFER_PAYLOAD].memory;
    return leaves > 0 ? rt_tree_from_additions(leaves, additions, tree) : RT_OK;
}

rt_status rt_runner_select(rt_runner *runner, rt_collective collective,
                           const rt_algorithm *algorithm) {
    rt_task task = {.kind = RT_TASK_SELECT,
                    .payload_bytes = additions_bytes(algorithm->tree),
                    .select = {collective, *algorithm}};
    return rt_runner_dispatch(runner, &task, algorithm->tree ? algorithm->tree->additions : NULL);
}

rt_status rt_do_select(rt_runner *runner, const rt_task *task) {
    rt_algorithm chosen = task->select.algorithm;
    rt_status status = rt_library_force(
        task->select.collective, chosen.provider == RT_BY_LIBRARY ? chosen.index : RT_NOT_FORCED);
    /* Open MPI reads its settings when a communicator is made. */
    if (runner->work != MPI_COMM_NULL)
        MPI_Comm_free(&runner->work);
    MPI_Comm_dup(runner->control, &runner->work);
    MPI_Comm_set_errhandler(runner->work, MPI_ERRORS_RETURN);
    chosen.tree = runner->algorithm.tree;
    runner->algorithm = chosen;
    RT_TRY(status);
    return take_tree(runner, chosen.provider == RT_BY_TREE ? (size_t)runner->size : 0,
                     &runner->algorithm.tree);
}

rt_status rt_runner_share_inputs(rt_runner *runner, const rt_experiment *experiment) {
    const rt_tree *local = experiment->local;
    RT_TRY(rt_inputs_require_leaves(experiment->inputs,
                                    (size_t)runner->size * rt_local_terms(experiment)));
    rt_task task = {.kind = RT_TASK_PREPARE_INPUTS,
                    .payload_bytes = additions_bytes(local),
                    .inputs = {*experiment, *experiment->inputs, local ? local->leaves : 0}};
    RT_TRY(rt_runner_dispatch(runner, &task, local ? local->additions : NULL));
    runner->given = experiment->inputs->table;
    if (experiment->inputs->width == 0)
        return RT_OK;
    return rt_runner_dispatch(runner, &(rt_task){.kind = RT_TASK_SCATTER_INPUTS}, NULL);
}

rt_status rt_do_prepare_inputs(rt_runner *runner, const rt_task *task) {
    size_t terms = RT_MAX(task->inputs.local_leaves, 1);
    rt_inputs model = task->inputs.model;
    rt_inputs_free(RT_TAKE(runner->inputs));
    RT_TRY(take_tree(runner, task->inputs.local_leaves, &runner->local));
    RT_TRY(rt_inputs_new(model.law, terms, model.width, &runner->inputs));
    model.table = runner->inputs->table;
    model.first_leaf = (size_t)runner->rank * terms;
    *runner->inputs = model;
    runner->experiment = task->inputs.experiment;
    runner->experiment.inputs = runner->inputs;
    runner->experiment.local = runner->local;
    return RT_OK;
}

rt_status rt_do_scatter_inputs(rt_runner *runner, const rt_task *task) {
    (void)task;
    int count = (int)(runner->inputs->width * rt_local_terms(&runner->experiment));
    MPI_Scatter(runner->given, count, MPI_DOUBLE, runner->inputs->table, count, MPI_DOUBLE,
                RT_LEADER, runner->control);
    return RT_OK;
}

rt_status rt_runner_locate(rt_runner *runner, rt_place *places, rt_host_name *hosts) {
    runner->taken = places;
    runner->taken_too = hosts;
    return rt_runner_dispatch(runner, &(rt_task){.kind = RT_TASK_LOCATE}, NULL);
}

rt_status rt_do_locate(rt_runner *runner, const rt_task *task) {
    (void)task;
    rt_place place = rt_locate_self(runner->control);
    char name[MPI_MAX_PROCESSOR_NAME + sizeof(rt_host_name)] = "";
    int length;
    MPI_Get_processor_name(name, &length);
    name[sizeof(rt_host_name) - 1] = '\0';
    MPI_Gather(&place, RT_LEVELS, MPI_INT, runner->taken, RT_LEVELS, MPI_INT, RT_LEADER,
               runner->control);
    MPI_Gather(name, sizeof(rt_host_name), MPI_CHAR, runner->taken_too, sizeof(rt_host_name),
               MPI_CHAR, RT_LEADER, runner->control);
    return RT_OK;
}
