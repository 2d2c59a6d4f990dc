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
static rt_status take_tree(const rt_crew *crew, size_t leaves, rt_tree **tree) {
    rt_tree_free(RT_TAKE(*tree));
    const void *additions = crew->stores[RT_STORE_PAYLOAD].memory;
    return leaves > 0 ? rt_tree_from_additions(leaves, additions, tree) : RT_OK;
}

rt_status rt_crew_select(rt_crew *crew, rt_collective collective, const rt_algorithm *algorithm) {
    rt_order order = {.verb = RT_VERB_SELECT,
                      .payload_bytes = additions_bytes(algorithm->tree),
                      .select = {collective, *algorithm}};
    return rt_crew_order(crew, &order, algorithm->tree ? algorithm->tree->additions : NULL);
}

rt_status rt_do_select(rt_crew *crew, const rt_order *order) {
    rt_algorithm chosen = order->select.algorithm;
    rt_status status = rt_library_force(
        order->select.collective, chosen.provider == RT_BY_LIBRARY ? chosen.index : RT_NOT_FORCED);
    /* Open MPI reads its settings when a communicator is made. */
    if (crew->work != MPI_COMM_NULL)
        MPI_Comm_free(&crew->work);
    MPI_Comm_dup(crew->control, &crew->work);
    MPI_Comm_set_errhandler(crew->work, MPI_ERRORS_RETURN);
    chosen.tree = crew->algorithm.tree;
    crew->algorithm = chosen;
    RT_TRY(status);
    return take_tree(crew, chosen.provider == RT_BY_TREE ? (size_t)crew->size : 0,
                     &crew->algorithm.tree);
}

rt_status rt_crew_share_inputs(rt_crew *crew, const rt_experiment *experiment) {
    const rt_tree *local = experiment->local;
    RT_TRY(rt_inputs_require_leaves(experiment->inputs,
                                    (size_t)crew->size * rt_local_terms(experiment)));
    rt_order order = {.verb = RT_VERB_PREPARE_INPUTS,
                      .payload_bytes = additions_bytes(local),
                      .inputs = {*experiment, *experiment->inputs, local ? local->leaves : 0}};
    RT_TRY(rt_crew_order(crew, &order, local ? local->additions : NULL));
    crew->given = experiment->inputs->table;
    if (experiment->inputs->width == 0)
        return RT_OK;
    return rt_crew_order(crew, &(rt_order){.verb = RT_VERB_SCATTER_INPUTS}, NULL);
}

rt_status rt_do_prepare_inputs(rt_crew *crew, const rt_order *order) {
    size_t terms = RT_MAX(order->inputs.local_leaves, 1);
    rt_inputs model = order->inputs.model;
    rt_inputs_free(RT_TAKE(crew->inputs));
    RT_TRY(take_tree(crew, order->inputs.local_leaves, &crew->local));
    RT_TRY(rt_inputs_new(model.law, terms, model.width, &crew->inputs));
    model.table = crew->inputs->table;
    model.first_leaf = (size_t)crew->rank * terms;
    *crew->inputs = model;
    crew->experiment = order->inputs.experiment;
    crew->experiment.inputs = crew->inputs;
    crew->experiment.local = crew->local;
    return RT_OK;
}

rt_status rt_do_scatter_inputs(rt_crew *crew, const rt_order *order) {
    (void)order;
    int count = (int)(crew->inputs->width * rt_local_terms(&crew->experiment));
    MPI_Scatter(crew->given, count, MPI_DOUBLE, crew->inputs->table, count, MPI_DOUBLE, RT_LEADER,
                crew->control);
    return RT_OK;
}

rt_status rt_crew_locate(rt_crew *crew, rt_place *places, rt_host_name *hosts) {
    crew->taken = places;
    crew->taken_too = hosts;
    return rt_crew_order(crew, &(rt_order){.verb = RT_VERB_LOCATE}, NULL);
}

rt_status rt_do_locate(rt_crew *crew, const rt_order *order) {
    (void)order;
    rt_place place = rt_locate_self(crew->control);
    char name[MPI_MAX_PROCESSOR_NAME + sizeof(rt_host_name)] = "";
    int length;
    MPI_Get_processor_name(name, &length);
    name[sizeof(rt_host_name) - 1] = '\0';
    MPI_Gather(&place, RT_LEVELS, MPI_INT, crew->taken, RT_LEVELS, MPI_INT, RT_LEADER,
               crew->control);
    MPI_Gather(name, sizeof(rt_host_name), MPI_CHAR, crew->taken_too, sizeof(rt_host_name),
               MPI_CHAR, RT_LEADER, crew->control);
    return RT_OK;
}
