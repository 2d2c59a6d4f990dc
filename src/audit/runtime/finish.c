/* The end of the job: rank 0 reviews the spools, and the other ranks serve its requests. */
#include "audit/runtime/audit.h"

#include "audit/analysis/review.h"
#include "audit/runtime/requests.h"
#include "audit/runtime/spool_writer.h"
#include "base/clock.h"
#include "base/hash.h"
#include "mpi/waiting.h"
#include "recover/recover.h"

#include <errno.h>
#include <fenv.h>
#include <locale.h>

enum { MOST_TREES = 16 };

typedef struct request {
    enum { DONE, SAMPLES, RELEASE, RECOVER } kind;
    uint64_t round, rounds;
    rt_call call;
} request;

typedef struct exchange {
    rt_source source; /* first, so that one pointer serves for both */
    MPI_Comm comm;
    int rank;
    bool can_recover;
    rt_sample_index index;
    uint32_t *members; /* of a call to recover; room for all ranks */
    /* Rank 0's alone. */
    rt_spool_tables *tables;
    uint32_t tables_taken;
    json_t *recovered; /* by call and members, as sites often share them */
    rt_samples *samples;
    json_t *answer;
    rt_status status;
} exchange;

static void move(exchange *x, int from, const void *source, void *target, size_t bytes) {
    if (x->rank == from)
        PMPI_Send(source, (int)bytes, MPI_BYTE, 0, 0, x->comm);
    if (x->rank == 0)
        PMPI_Recv(target, (int)bytes, MPI_BYTE, from, 0, x->comm, MPI_STATUS_IGNORE);
}

static void serve_tables(exchange *x, int from) {
    const rt_spool_tables *own = rt_audit.tables;
    rt_spool_tables *copy = x->rank == 0 ? x->tables : rt_audit.tables;
    move(x, from, &own->header, &copy->header, sizeof own->header);
    move(x, from, own->names, copy->names, copy->header.name_bytes);
    move(x, from, own->sites, copy->sites, copy->header.site_count * sizeof(rt_site));
    move(x, from, own->sizes, copy->sizes, copy->header.size_count * sizeof(rt_message_size));
}

/* Before a rank sends its samples, rank 0 answers their number with how many it has room for. */
static void send_samples(exchange *x, const request *r) {
    rt_samples own = {0};
    rt_select_samples(&x->index, r->round, r->rounds, &own);
    uint64_t count = RT_MIN(own.count, INT_MAX / sizeof(rt_sample));
    PMPI_Sendrecv_replace(&count, 1, MPI_UINT64_T, 0, 0, 0, 0, x->comm, MPI_STATUS_IGNORE);
    move(x, x->rank, own.items, NULL, count * sizeof(rt_sample));
    free(own.items);
}

static void receive_samples(exchange *x, const request *r) {
    rt_samples *all = x->samples;
    x->status = rt_select_samples(&x->index, r->round, r->rounds, all);
    for (int from = 1; from < (int)x->source.ranks; from++) {
        uint64_t count = 0;
        move(x, from, NULL, &count, sizeof count);
        if (RT_RESERVE(all->items, all->capacity, all->count + count) != RT_OK) {
            x->status = RT_FAILURE;
            count = 0;
        }
        PMPI_Send(&count, 1, MPI_UINT64_T, from, 0, x->comm);
        move(x, from, NULL, count ? all->items + all->count : NULL, count * sizeof(rt_sample));
        all->count += count;
    }
}

typedef struct recovery_job {
    const rt_call *call;
    json_t *result;
} recovery_job;

static rt_status recover_trees(rt_runner *runner, const recovery_job *job) {
    RT_SCOPED_RECOVERY recovery = {0};
    rt_algorithm algorithm = rt_audit_algorithm(job->call->collective);
    RT_TRY(rt_runner_select(runner, job->call->collective, &algorithm));
    RT_TRY(
        rt_recover_quickly(runner, job->call, (rt_method){RT_EXTRACT_AUTO, MOST_TREES}, &recovery));
    RT_TRY(rt_describe_recovery(job->result, job->call, &recovery));
    json_object_del(job->result,
                    "leaves"); /* a site's is its communicator's size, in an exscan too */
    return RT_OK;
}

static int lead_recovery(rt_runner *runner, void *context) {
    const recovery_job *job = context;
    if (recover_trees(runner, job) != RT_OK)
        rt_note(job->result, "Its tree could not be recovered: %s.", rt_last_error());
    return 0;
}

/* The result travels from the communicator's rank 0 to the job's as JSON text. */
static void deliver(exchange *x, int leader, json_t *result) {
    if (leader == 0) {
        x->answer = json_incref(result);
        return;
    }
    RT_OWNED char *text = x->rank == leader ? json_dumps(result, JSON_COMPACT) : NULL;
    uint64_t bytes = text ? strlen(text) + 1 : 0;
    move(x, leader, &bytes, &bytes, sizeof bytes);
    int has_room = x->rank != 0 || RT_NEW(text, bytes + 1) == RT_OK;
    PMPI_Bcast(&has_room, 1, MPI_INT, 0, x->comm);
    move(x, leader, text, text, has_room ? bytes : 0);
    x->answer = x->rank == 0 && text ? json_loads(text, 0, NULL) : NULL;
}

/* The job's own communicator may be long gone, so one with the same ranks stands in. */
static void serve_recovery(exchange *x, const rt_call *call) {
    PMPI_Bcast(x->members, call->ranks, MPI_UINT32_T, 0, x->comm);
    int place = 0;
    while (place < call->ranks && x->members[place] != (uint32_t)x->rank)
        place++;
    MPI_Comm comm;
    PMPI_Comm_split(x->comm, place < call->ranks ? 0 : MPI_UNDEFINED, place, &comm);
    RT_OWNED_BY(json_t) *result = place == 0 ? json_object() : NULL;
    if (comm != MPI_COMM_NULL) {
        rt_runner_work(comm, lead_recovery, &(recovery_job){call, result});
        PMPI_Comm_free(&comm);
    }
    deliver(x, (int)x->members[0], result);
}

/* Every rank's part in one request, which rank 0 sends and the others receive. */
static bool serve(exchange *x, request r) {
    rt_broadcast_politely(&r, sizeof r, x->comm);

    if (r.kind == SAMPLES)
        (x->rank == 0 ? receive_samples : send_samples)(x, &r);
    if (r.kind == RECOVER)
        serve_recovery(x, &r.call);
    if (r.kind == RELEASE || r.kind == DONE) {
        rt_release(&x->index.entries);
        rt_spool_release_samples();
    }
    return r.kind != DONE;
}

static rt_status ask_tables(rt_source *source, uint32_t rank, const rt_spool_tables **tables) {
    exchange *x = (exchange *)source;
    *tables = rank == 0 ? rt_audit.tables : x->tables;
    if (rank > 0)
        serve_tables(x, (int)rank);
    x->tables_taken = rank + 1;
    return RT_OK;
}

/* The other ranks begin by sending their tables, and listen for requests only after that. */
static void ask(exchange *x, request r) {
    const rt_spool_tables *unused;
    while (x->tables_taken < x->source.ranks)
        ask_tables(&x->source, x->tables_taken, &unused);
    serve(x, r);
}

static rt_status ask_samples(rt_source *source, uint64_t round, uint64_t rounds,
                             rt_samples *samples) {
    exchange *x = (exchange *)source;
    x->samples = samples;
    ask(x, (request){.kind = SAMPLES, .round = round, .rounds = rounds});
    return x->status;
}

static void ask_release(rt_source *source) {
    ask((exchange *)source, (request){.kind = RELEASE});
}

static rt_status ask_recovery(rt_source *source, const rt_call *call, const uint32_t *members,
                              json_t *result) {
    exchange *x = (exchange *)source;
    if (!x->can_recover) {
        rt_note(result, "The program left MPI no communicator to recover its tree with.");
        return RT_OK;
    }
    rt_algorithm algorithm = rt_audit_algorithm(call->collective);
    if (algorithm.provider == RT_BY_OWN && !rt_algorithm_is_exact(&algorithm) &&
        !rt_can_reduce_locally()) {
        rt_note(result, "Without MPI_Init, this MPI cannot trace the replacement's tree.");
        return RT_OK;
    }
    uint64_t group = 0;
    for (int rank = 0; rank < call->ranks; rank++)
        group = rt_hash(group, x->members[rank] = members[rank]);
    rt_phrase key =
        rt_phrase_of("%d %s %d %d %d %llx", call->collective, rt_call_type_name(call), call->count,
                     call->root, call->in_place, (unsigned long long)group);
    if (!rt_get(x->recovered, key.text)) {
        ask(x, (request){.kind = RECOVER, .call = *call});
        json_object_set_new(x->recovered, key.text, x->answer);
    }
    RT_OWNED_BY(json_t) *copy = json_deep_copy(rt_get(x->recovered, key.text));
    RT_EACH (note, rt_get(copy, "notes"))
        rt_note(result, "%s", json_string_value(note));
    json_object_update_missing(result, copy);
    return RT_OK;
}

static void lead(exchange *x) {
    RT_OWNED_BY(json_t) *document = rt_document_new("audit");
    x->recovered = json_object();
    rt_status status = rt_review(&x->source, document);
    json_decref(x->recovered);
    ask(x, (request){.kind = DONE});
    if (status == RT_OK)
        rt_audit_write(document);
    else
        rt_audit_warn("%s; roundtree report can still read the spools of %s", rt_last_error(),
                      rt_audit.output);
    if (rt_get(document, "ran_out_of_room"))
        rt_audit_warn("%s: the disk had no room for all the samples", rt_audit.folder);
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
    rt_spool_header *header = &rt_audit.tables->header;
    exchange x = {.source = {header->ranks, ask_tables, ask_samples, ask_release, ask_recovery},
                  .rank = (int)header->rank};
    header->seconds = rt_wall_seconds() - rt_audit.start_seconds;
    x.comm = rt_audit.comm;
    int ready = RT_NEW(x.members, header->ranks) == RT_OK &&
                (x.rank != 0 || RT_NEW(x.tables, 1) == RT_OK) &&
                rt_index_samples(rt_spool_samples(), header->sample_count, &x.index) == RT_OK;
    rt_wait_for_all_politely(x.comm);
    PMPI_Allreduce(MPI_IN_PLACE, &ready, 1, MPI_INT, MPI_LAND, x.comm);
    x.can_recover = has_spare_communicators(x.comm);
    if (!ready) {
        rt_audit_warn("out of memory; roundtree report can still read the spools of %s",
                      rt_audit.output);
    } else if (x.rank == 0) {
        lead(&x);
    } else {
        serve_tables(&x, x.rank);
        while (serve(&x, (request){0}))
            continue;
    }
    free(x.index.entries);
    free(x.members);
    free(x.tables);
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
