/* The end of the job: rank 0 reviews the spools, as the leader of a team of all ranks. */
#include "audit/runtime/audit.h"

#include "audit/analysis/review.h"
#include "audit/runtime/requests.h"
#include "audit/runtime/spool_writer.h"
#include "base/clock.h"
#include "base/hash.h"
#include "base/map.h"
#include "mpi/team.h"
#include "mpi/waiting.h"
#include "recover/recover.h"

#include <errno.h>
#include <fenv.h>
#include <locale.h>

enum { MOST_TREES = 16 };
enum { SEND_TABLES, SEND_SAMPLES, RELEASE_SAMPLES, RECOVER };

typedef struct reviewer {
    rt_team team;
    rt_source source;
    rt_sample_index index;
    bool can_recover;
    /* The leader's alone: what the task in hand fills, and the calls recovered so far. */
    rt_spool_tables *tables;
    rt_tables_visitor *visit;
    struct rt_site_table *site_table;
    rt_samples *samples;
    rt_findings *findings;
    rt_map recovered_index;
    RT_LIST_OF(rt_findings) recovered;
} reviewer;

static reviewer *reviewer_of(rt_source *source) {
    return (reviewer *)(void *)((char *)source - offsetof(reviewer, source));
}

static void move(const rt_team *team, int from, const void *source, void *target, size_t bytes) {
    if (team->rank == from)
        PMPI_Send(source, (int)bytes, MPI_BYTE, RT_LEADER, 0, team->comm);
    if (team->rank == RT_LEADER)
        PMPI_Recv(target, (int)bytes, MPI_BYTE, from, 0, team->comm, MPI_STATUS_IGNORE);
}

static void move_tables(const rt_team *team, int from, rt_spool_tables *copy) {
    const rt_spool_tables *own = rt_audit.tables;
    move(team, from, &own->header, &copy->header, sizeof own->header);
    move(team, from, own->names, copy->names, copy->header.name_bytes);
    move(team, from, own->sites, copy->sites, copy->header.site_count * sizeof(rt_site));
    move(team, from, own->sizes, copy->sizes, copy->header.size_count * sizeof(rt_message_size));
}

static rt_status do_send_tables(rt_team *team, const void *unused) {
    (void)unused;
    reviewer *r = (reviewer *)team;
    if (team->rank != RT_LEADER) {
        move_tables(team, team->rank, rt_audit.tables);
        return RT_OK;
    }
    rt_status status = r->visit(r->site_table, rt_audit.tables);
    for (int from = 1; from < team->size; from++) {
        move_tables(team, from, r->tables);
        status = status == RT_OK ? r->visit(r->site_table, r->tables) : status;
    }
    return status;
}

typedef struct round_of {
    uint64_t round, rounds;
} round_of;

/* Before a rank sends its samples, the leader answers their number with how many it has room for.
 */
static rt_status do_send_samples(rt_team *team, const void *arguments) {
    reviewer *r = (reviewer *)team;
    const round_of *asked = arguments;
    rt_samples own = {0};
    rt_samples *all = team->rank == RT_LEADER ? r->samples : &own;
    rt_status status = rt_select_samples(&r->index, asked->round, asked->rounds, all);
    if (team->rank != RT_LEADER) {
        uint64_t count = RT_MIN(own.count, INT_MAX / sizeof(rt_sample));
        PMPI_Sendrecv_replace(&count, 1, MPI_UINT64_T, 0, 0, 0, 0, team->comm, MPI_STATUS_IGNORE);
        move(team, team->rank, own.items, NULL, count * sizeof(rt_sample));
    }
    for (int from = 1; team->rank == RT_LEADER && from < team->size; from++) {
        uint64_t count = 0;
        move(team, from, NULL, &count, sizeof count);
        if (RT_RESERVE(all->items, all->capacity, all->count + count) != RT_OK) {
            status = RT_FAILURE;
            count = 0;
        }
        PMPI_Send(&count, 1, MPI_UINT64_T, from, 0, team->comm);
        move(team, from, NULL, count ? all->items + all->count : NULL, count * sizeof(rt_sample));
        all->count += count;
    }
    free(own.items);
    return status;
}

static rt_status do_release_samples(rt_team *team, const void *unused) {
    (void)unused;
    rt_release(&((reviewer *)team)->index.entries);
    rt_spool_release_samples();
    return RT_OK;
}

typedef struct recovery_job {
    const rt_call *call;
    rt_findings *findings;
} recovery_job;

static rt_status recover_trees(rt_runner *runner, const recovery_job *job) {
    RT_SCOPED_RECOVERY recovery = {0};
    rt_algorithm algorithm = rt_audit_algorithm(job->call->collective);
    RT_TRY(rt_runner_select(runner, job->call->collective, &algorithm));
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

/* From the rank that led the recovery to the review's leader. */
static rt_status deliver(reviewer *r, int from, const rt_findings *findings) {
    const rt_team *team = &r->team;
    if (from == RT_LEADER)
        return team->rank == from ? rt_record_copy(rt_findings_schema(), findings, r->findings)
                                  : RT_OK;
    rt_buffer packed = {0};
    rt_status status =
        team->rank == from ? rt_record_pack(rt_findings_schema(), findings, &packed) : RT_OK;
    RT_OWNED char *bytes = packed.memory;
    move(team, from, &packed.bytes, &packed.bytes, sizeof packed.bytes);
    int has_room = team->rank != RT_LEADER || RT_NEW(bytes, packed.bytes) == RT_OK;
    PMPI_Bcast(&has_room, 1, MPI_INT, RT_LEADER, team->comm);
    move(team, from, bytes, bytes, has_room ? packed.bytes : 0);
    if (team->rank != RT_LEADER || packed.bytes == 0)
        return status;
    return has_room ? rt_record_unpack(rt_findings_schema(), bytes, r->findings) : RT_FAILURE;
}

/* The job's own communicator may be long gone, so one with the same ranks stands in. */
static rt_status do_recover(rt_team *team, const void *arguments) {
    const rt_call *call = arguments;
    const uint32_t *members = (void *)team->buffers[RT_PAYLOAD_BUFFER].memory;
    int place = 0;
    while (place < call->ranks && members[place] != (uint32_t)team->rank)
        place++;
    MPI_Comm comm;
    PMPI_Comm_split(team->comm, place < call->ranks ? 0 : MPI_UNDEFINED, place, &comm);
    RT_SCOPED_RECORD(rt_findings, findings);
    if (comm != MPI_COMM_NULL) {
        rt_runner_work(comm, lead_recovery, &(recovery_job){call, &findings});
        PMPI_Comm_free(&comm);
    }
    return deliver((reviewer *)team, (int)members[0], &findings);
}

static rt_status ask_tables(rt_source *source, rt_tables_visitor *visit,
                            struct rt_site_table *table) {
    reviewer *r = reviewer_of(source);
    r->visit = visit;
    r->site_table = table;
    return rt_team_dispatch(&r->team, (rt_task){.kind = SEND_TABLES});
}

static rt_status ask_samples(rt_source *source, uint64_t round, uint64_t rounds,
                             rt_samples *samples) {
    reviewer *r = reviewer_of(source);
    const round_of asked = {round, rounds};
    r->samples = samples;
    return rt_team_dispatch(&r->team, RT_TASK(SEND_SAMPLES, asked));
}

static void ask_release(rt_source *source) {
    rt_team_dispatch(&reviewer_of(source)->team, (rt_task){.kind = RELEASE_SAMPLES});
}

static const char *obstacle_to_recovery(const reviewer *r, const rt_call *call) {
    rt_algorithm algorithm = rt_audit_algorithm(call->collective);
    if (!r->can_recover)
        return "The program left MPI no communicator to recover its tree with.";
    if (algorithm.provider == RT_BY_OWN && !rt_algorithm_is_exact(&algorithm) &&
        !rt_can_reduce_locally())
        return "Without MPI_Init, this MPI cannot trace the replacement's tree.";
    return NULL;
}

/* Sites often share their call and their ranks. */
static rt_status ask_recovery(rt_source *source, const rt_call *call, const uint32_t *members,
                              rt_findings *findings) {
    reviewer *r = reviewer_of(source);
    if (obstacle_to_recovery(r, call)) {
        rt_add_note(&findings->notes, "%s", obstacle_to_recovery(r, call));
        return RT_OK;
    }
    uint64_t key =
        rt_hash_text(0, rt_phrase_of("%d %s %d %d %d", call->collective, rt_call_type_name(call),
                                     call->count, call->root, call->in_place)
                            .text);
    for (int rank = 0; rank < call->ranks; rank++)
        key = rt_hash(key, members[rank]);
    size_t index;
    RT_TRY(rt_map_intern(&r->recovered_index, key, &index));
    if (index == r->recovered.count) {
        RT_TRY(RT_APPEND_RECORD(rt_findings, r->recovered, r->findings));
        RT_TRY(rt_team_dispatch(&r->team,
                                RT_TASK(RECOVER, *call, .payload = members,
                                        .payload_bytes = (size_t)call->ranks * sizeof *members)));
    }
    return rt_record_copy(rt_findings_schema(), &r->recovered.items[index], findings);
}

static int lead_review(rt_team *team) {
    reviewer *r = (reviewer *)team;
    RT_SCOPED_RECORD(rt_audit_result, audit);
    if (rt_review(&r->source, &audit) == RT_OK)
        rt_audit_write(&audit);
    else
        rt_audit_warn("%s; roundtree report can still read the spools of %s", rt_last_error(),
                      rt_audit.output);
    if (audit.ran_out_of_room)
        rt_audit_warn("%s: the disk had no room for all the samples", rt_audit.folder);
    for (size_t i = 0; i < r->recovered.count; i++)
        rt_findings_clear(&r->recovered.items[i]);
    free(r->recovered.items);
    rt_map_clear(&r->recovered_index);
    return 0;
}

/* A library has a limited number, and a program need not free its own. */
static bool has_spare_communicators(MPI_Comm comm) {
    enum { NEEDED = 5 };
    MPI_Comm spares[NEEDED];
    int made = 0;
    PMPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
    while (made < NEEDED && PMPI_Comm_dup(comm, &spares[made]) == MPI_SUCCESS)
        made++;
    PMPI_Comm_set_errhandler(comm, MPI_ERRORS_ARE_FATAL);
    for (int i = 0; i < made; i++)
        PMPI_Comm_free(&spares[i]);
    return made == NEEDED;
}

static void review_job(void) {
    static rt_task_handler *const handlers[] = {[SEND_TABLES] = do_send_tables,
                                                [SEND_SAMPLES] = do_send_samples,
                                                [RELEASE_SAMPLES] = do_release_samples,
                                                [RECOVER] = do_recover};
    rt_spool_header *header = &rt_audit.tables->header;
    reviewer r = {.team = {.comm = rt_audit.comm, .handlers = handlers},
                  .source = {header->ranks, ask_tables, ask_samples, ask_release, ask_recovery}};
    header->seconds = rt_wall_seconds() - rt_audit.start_seconds;
    int ready = (rt_audit.rank != RT_LEADER || RT_NEW(r.tables, 1) == RT_OK) &&
                rt_index_samples(rt_spool_samples(), header->sample_count, &r.index) == RT_OK;
    rt_wait_for_all_politely(rt_audit.comm);
    PMPI_Allreduce(MPI_IN_PLACE, &ready, 1, MPI_INT, MPI_LAND, rt_audit.comm);
    r.can_recover = has_spare_communicators(rt_audit.comm);
    if (ready)
        rt_team_work(&r.team, lead_review);
    else
        rt_audit_warn("out of memory; roundtree report can still read the spools of %s",
                      rt_audit.output);
    free(r.index.entries);
    free(r.tables);
}

/* The program may trap floating-point exceptions, flush subnormals or print decimal commas, and
 * Fortran reports the exceptions raised when it stops. The review must neither feel nor alter any.
 */
void rt_audit_finish(void) {
    if (!atomic_exchange(&rt_audit.active, false))
        return;
    int saved_errno = errno;
    fenv_t saved_arithmetic;
    fegetenv(&saved_arithmetic);
    fesetenv(FE_DFL_ENV);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t saved_locale = uselocale(plain);
    rt_requests_finish();
    review_job();
    rt_sites_finish();
    rt_spool_finish();
    rt_channels_finish();
    rt_communicators_finish();
    PMPI_Comm_free(&rt_audit.comm);
    uselocale(saved_locale);
    freelocale(plain);
    fesetenv(&saved_arithmetic);
    errno = saved_errno;
}
