/* The tasks that prepare calls: the algorithm, the inputs, and where the ranks are. */
#include "recover/runner_private.h"

#include "base/hash.h"
#include "io/file.h"
#include "model/trials.h"
#include "mpi/library.h"
#include "mpi/waiting.h"
#include "recover/crash_watch.h"

#include <stdio.h>

static size_t additions_bytes(const rt_tree *tree) {
    return tree ? (tree->leaves - 1) * sizeof(rt_addition) : 0;
}

/* Replaces *tree by the one in the payload; by none if `leaves` is 0. */
static rt_status take_tree(const rt_runner *runner, size_t leaves, rt_tree **tree) {
    rt_tree_free(RT_TAKE(*tree));
    const void *additions = rt_buffer_of(runner, RT_PAYLOAD_BUFFER);
    return leaves > 0 ? rt_tree_from_additions(leaves, additions, tree) : RT_OK;
}

typedef struct selection {
    rt_collective collective;
    rt_algorithm algorithm;
} selection;

rt_status rt_runner_select(rt_runner *runner, rt_collective collective,
                           const rt_algorithm *algorithm) {
    const selection selected = {collective, *algorithm};
    const rt_tree *tree = algorithm->tree;
    return rt_team_dispatch(&runner->team, RT_TASK(RT_TASK_SELECT, selected,
                                                   .payload = tree ? tree->additions : NULL,
                                                   .payload_bytes = additions_bytes(tree)));
}

rt_status rt_do_select(rt_team *team, const void *arguments) {
    rt_runner *runner = (rt_runner *)team;
    const selection *selected = arguments;
    rt_algorithm chosen = selected->algorithm;
    int value = chosen.provider == RT_BY_LIBRARY ? chosen.index : RT_NOT_FORCED;
    rt_status status = rt_library_force(selected->collective, value);
    /* Open MPI reads its settings when a communicator is made. Libraries reduce in order to make
     * one, so a faulty algorithm can crash here already. */
    rt_phrase call = rt_phrase_of("MPI_Comm_dup, with the algorithm '%s' set for %s", chosen.name,
                                  rt_collective_names[selected->collective]);
    rt_crash_watch_describe(&call);
    rt_crash_watch_enter();
    if (runner->work != MPI_COMM_NULL)
        MPI_Comm_free(&runner->work);
    rt_library_duplicate(runner->team.comm,
                         value == RT_NOT_FORCED ? (rt_component){""}
                                                : rt_library_component(selected->collective, value),
                         chosen.left_out, &runner->work);
    rt_crash_watch_leave();
    MPI_Comm_set_errhandler(runner->work, MPI_ERRORS_RETURN);
    chosen.tree = runner->algorithm.tree;
    runner->algorithm = chosen;
    RT_TRY(status);
    return take_tree(runner, chosen.provider == RT_BY_TREE ? (size_t)runner->team.ranks : 0,
                     &runner->algorithm.tree);
}

typedef struct input_outline {
    rt_experiment experiment;
    rt_inputs model;
    size_t local_leaves;
} input_outline;

rt_status rt_runner_share_inputs(rt_runner *runner, const rt_experiment *experiment) {
    const rt_tree *local = experiment->local;
    RT_TRY(rt_inputs_require_leaves(experiment->inputs,
                                    (size_t)runner->team.ranks * rt_local_terms(experiment)));
    const input_outline outline = {*experiment, *experiment->inputs, local ? local->leaves : 0};
    RT_TRY(rt_team_dispatch(&runner->team, RT_TASK(RT_TASK_PREPARE_INPUTS, outline,
                                                   .payload = local ? local->additions : NULL,
                                                   .payload_bytes = additions_bytes(local))));
    runner->input_table = experiment->inputs->table;
    if (experiment->inputs->width == 0)
        return RT_OK;
    return rt_team_dispatch(&runner->team, (rt_task){.kind = RT_TASK_SCATTER_INPUTS});
}

rt_status rt_do_prepare_inputs(rt_team *team, const void *arguments) {
    rt_runner *runner = (rt_runner *)team;
    const input_outline *outline = arguments;
    size_t terms = RT_MAX(outline->local_leaves, 1);
    rt_inputs model = outline->model;
    rt_inputs_free(RT_TAKE(runner->inputs));
    RT_TRY(take_tree(runner, outline->local_leaves, &runner->local));
    RT_TRY(rt_inputs_new(model.law, terms, model.width, &runner->inputs));
    model.table = runner->inputs->table;
    model.first_leaf = (size_t)runner->team.rank * terms;
    *runner->inputs = model;
    runner->experiment = outline->experiment;
    runner->experiment.inputs = runner->inputs;
    runner->experiment.local = runner->local;
    return RT_OK;
}

rt_status rt_do_scatter_inputs(rt_team *team, const void *arguments) {
    rt_runner *runner = (rt_runner *)team;
    (void)arguments;
    int count = (int)(runner->inputs->width * rt_local_terms(&runner->experiment));
    rt_scatter_politely(runner->input_table, runner->inputs->table, count, runner->team.comm);
    return RT_OK;
}

rt_status rt_runner_locate(rt_runner *runner, rt_place *places, rt_host_name *hosts) {
    runner->places = places;
    runner->hosts = hosts;
    return rt_team_dispatch(&runner->team, (rt_task){.kind = RT_TASK_LOCATE});
}

rt_status rt_do_locate(rt_team *team, const void *arguments) {
    rt_runner *runner = (rt_runner *)team;
    (void)arguments;
    int code = rt_gather_places(team->comm, runner->places, runner->hosts);
    if (code == MPI_ERR_INTERN)
        return RT_FAIL(RT_FAILURE, "the MPI library's gather lost the places of some ranks");
    return code == MPI_SUCCESS ? RT_OK : RT_FAIL(RT_FAILURE, "out of memory");
}

rt_status rt_runner_count_on_host(rt_runner *runner, int rank, int end, int *count) {
    size_t ranks = (size_t)rt_runner_rank_count(runner);
    RT_OWNED rt_place *places = NULL;
    RT_OWNED rt_host_name *hosts = NULL;
    RT_TRY(RT_NEW(places, ranks));
    RT_TRY(RT_NEW(hosts, ranks));
    RT_TRY(rt_runner_locate(runner, places, hosts));
    *count = 0;
    for (int other = 0; other < end; other++)
        *count += places[other].index[RT_LEVEL_HOST] == places[rank].index[RT_LEVEL_HOST];
    return RT_OK;
}

rt_status rt_runner_digest_rules(rt_runner *runner, rt_rules_kind kind) {
    return rt_team_dispatch(&runner->team, RT_TASK(RT_TASK_DIGEST_RULES, kind));
}

rt_status rt_do_digest_rules(rt_team *team, const void *kind) {
    rt_rules_file file = rt_library_named_rules(*(const rt_rules_kind *)kind);
    RT_SCOPED_BYTES bytes = {0};
    bool has_rules = file.is_enabled && file.path[0] && strcmp(file.path, "-") != 0 &&
                     rt_read_file(file.path, &bytes) == RT_OK;
    team->reply.digest = has_rules ? rt_hash_text(1, bytes.data) : 0;
    return RT_OK;
}
