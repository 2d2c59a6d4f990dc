#include "audit/parallel/job_trees.h"

#include "base/hash.h"
#include "base/map.h"
#include "mpi/team.h"
#include "recover/recover.h"
#include "recover/runner.h"

enum { MOST_TREES = 16, RECOVER = 0 };

typedef struct reviewer {
    rt_team team;
    rt_transport *transport;
    rt_recoverer recoverer;
    const rt_own_algorithm *replacement;
    bool can_recover;
    /* The leader's alone: what the task in hand fills, and the calls recovered so far. */
    rt_review *review;
    rt_findings *findings;
    rt_map recovered_index;
    RT_LIST_OF(rt_findings) recovered;
} reviewer;

/* What gave a call its results. */
typedef struct origin {
    rt_call call;
    bool is_replaced;
} origin;

static rt_algorithm algorithm_of(const reviewer *r, const origin *o) {
    return o->is_replaced ? (rt_algorithm){.provider = RT_BY_OWN,
                                           .index = (int)(r->replacement - rt_own_algorithms)}
                          : RT_LIBRARY_AS_CONFIGURED;
}

typedef struct recovery_job {
    const rt_call *call;
    rt_algorithm algorithm;
    rt_findings *findings;
} recovery_job;

static rt_status recover_trees(rt_runner *runner, const recovery_job *job) {
    RT_SCOPED_RECOVERY recovery = {0};
    RT_TRY(rt_runner_select(runner, job->call->collective, &job->algorithm));
    RT_TRY(
        rt_recover_quickly(runner, job->call, (rt_method){RT_EXTRACT_AUTO, MOST_TREES}, &recovery));
    return rt_summarize_recovery(job->call, &recovery, &job->findings->recovered,
                                 &job->findings->notes);
}

static int lead_recovery(rt_runner *runner, void *context) {
    const recovery_job *job = context;
    if (recover_trees(runner, job) != RT_OK)
        rt_add_note(&job->findings->notes, "Its tree could not be recovered: %s.", rt_last_error());
    return 0;
}

/* Brings the findings from the rank that led the recovery to the review's leader. */
static rt_status deliver(reviewer *r, int from, const rt_findings *findings) {
    rt_transport *transport = r->transport;
    if (from == RT_LEADER)
        return transport->rank == from ? rt_record_copy(rt_findings_schema(), findings, r->findings)
                                       : RT_OK;
    if (transport->rank == from) {
        rt_buffer packed = {0};
        rt_status status = rt_record_pack(rt_findings_schema(), findings, &packed);
        rt_transport_exchange(transport, status == RT_OK ? packed : (rt_buffer){0}, RT_LEADER, NULL,
                              MPI_PROC_NULL);
        free(packed.memory);
        return status;
    }
    if (transport->rank != RT_LEADER)
        return RT_OK;
    rt_byte_list received = {0};
    rt_transport_exchange(transport, (rt_buffer){0}, MPI_PROC_NULL, &received, from);
    RT_OWNED char *packed = received.memory;
    RT_TRY(transport->status);
    return packed ? rt_record_unpack(rt_findings_schema(), packed, r->findings) : RT_OK;
}

/* The job's own communicator may be long gone, so one with the same ranks stands in. */
static rt_status do_recover(rt_team *team, const void *arguments) {
    reviewer *r = (reviewer *)team;
    const rt_call *call = &((const origin *)arguments)->call;
    const uint32_t *members = (void *)team->buffers[RT_PAYLOAD_BUFFER].memory;
    int place = 0;
    while (place < call->ranks && members[place] != (uint32_t)team->rank)
        place++;
    MPI_Comm comm;
    MPI_Comm_split(team->comm, place < call->ranks ? 0 : MPI_UNDEFINED, place, &comm);
    RT_SCOPED_RECORD(rt_findings, findings);
    if (comm != MPI_COMM_NULL) {
        rt_runner_work(comm, lead_recovery,
                       &(recovery_job){call, algorithm_of(r, arguments), &findings});
        MPI_Comm_free(&comm);
    }
    return deliver(r, (int)members[0], &findings);
}

static const char *obstacle_to_recovery(const reviewer *r, const origin *o) {
    bool has_tree = o->is_replaced && r->replacement && r->replacement->tree_of;
    if (o->is_replaced && (!r->replacement || (has_tree && rt_call_scans(&o->call))))
        return "Its sums were replaced, so the library's tree does not apply.";
    if (!r->can_recover)
        return "The program left MPI no communicator to recover its tree with.";
    if (has_tree && !rt_can_reduce_locally())
        return "Without MPI_Init, this MPI cannot trace the replacement's tree.";
    return NULL;
}

/* A replacement adds as its allreduce of the whole vector does. */
static origin origin_of(const rt_call *call, bool is_replaced) {
    origin o = {*call, is_replaced};
    if (is_replaced) {
        o.call.collective = RT_ALLREDUCE;
        o.call.count = (int)(rt_call_slots(call) / rt_call_components(call));
    }
    return o;
}

/* Sites often share their call and their ranks, so the findings for each such pair are cached. */
static rt_status ask_recovery(rt_recoverer *recoverer, const rt_call *call, const uint32_t *members,
                              bool is_replaced, rt_findings *findings) {
    reviewer *r = (void *)((char *)recoverer - offsetof(reviewer, recoverer));
    const char *obstacle = obstacle_to_recovery(r, &(origin){*call, is_replaced});
    if (obstacle) {
        rt_add_note(&findings->notes, "%s", obstacle);
        return RT_OK;
    }
    const origin o = origin_of(call, is_replaced);
    uint64_t key = rt_hash_text(is_replaced, rt_phrase_of("%d %s %d %d %d", o.call.collective,
                                                          rt_call_type_name(call), o.call.count,
                                                          call->root, call->in_place)
                                                 .text);
    for (int rank = 0; rank < call->ranks; rank++)
        key = rt_hash(key, members[rank]);
    size_t index;
    RT_TRY(rt_map_intern(&r->recovered_index, key, &index));
    if (index == r->recovered.count) {
        RT_TRY(RT_APPEND_RECORD(rt_findings, r->recovered, r->findings));
        RT_TRY(rt_team_dispatch(&r->team,
                                RT_TASK(RECOVER, o, .payload = members,
                                        .payload_bytes = (size_t)call->ranks * sizeof *members)));
    }
    return rt_record_copy(rt_findings_schema(), &r->recovered.items[index], findings);
}

static int lead_review(rt_team *team) {
    reviewer *r = (reviewer *)team;
    rt_status status = rt_review_finish(r->review, &r->recoverer);
    for (size_t i = 0; i < r->recovered.count; i++)
        rt_findings_clear(&r->recovered.items[i]);
    free(r->recovered.items);
    rt_map_clear(&r->recovered_index);
    return (int)status;
}

/* A recovery makes communicators. A library has a limited number of them, and the program may have
 * used them up, as it need not free its own. */
static bool has_spare_communicators(MPI_Comm comm) {
    enum { NEEDED = 5 };
    MPI_Comm spares[NEEDED];
    int made = 0;
    MPI_Errhandler usual;
    MPI_Comm_get_errhandler(comm, &usual);
    MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
    while (made < NEEDED && MPI_Comm_dup(comm, &spares[made]) == MPI_SUCCESS)
        made++;
    MPI_Comm_set_errhandler(comm, usual);
    MPI_Errhandler_free(&usual);
    for (int i = 0; i < made; i++)
        MPI_Comm_free(&spares[i]);
    return made == NEEDED;
}

rt_status rt_finish_with_trees(rt_transport *transport, const rt_own_algorithm *replacement,
                               rt_review *review) {
    static rt_task_handler *const handlers[] = {[RECOVER] = do_recover};
    reviewer r = {.team = {.comm = transport->comm, .handlers = handlers},
                  .transport = transport,
                  .recoverer = {ask_recovery},
                  .replacement = replacement,
                  .can_recover = has_spare_communicators(transport->comm),
                  .review = review};
    return (rt_status)rt_team_work(&r.team, lead_review);
}
