/* The step in which all ranks make the same mistakes, and note how MPI refuses each. */
#include "programs/mistakes.h"

#include <fnmatch.h>
#include <stdio.h>

enum { MISTAKES_IN_A_STEP = 24 };

#define AS_TEXT(name) #name,
static const char *const mistake_names[] = {EACH_MISTAKE(AS_TEXT)};

/* What the arguments point to. */
typedef struct storage {
    double send[2 * MOST_RANKS], receive[2 * MOST_RANKS];
    int counts[MOST_RANKS];
    MPI_Count large_counts[MOST_RANKS];
    max_align_t output;
    MPI_Request request;
} storage;

static void set_count(arguments *a, storage *s, int count) {
    a->count = count;
    for (int i = 0; i < MOST_RANKS; i++)
        s->large_counts[i] = s->counts[i] = count;
}

static void spoil(arguments *a, storage *s, mistake m) {
    switch (m) {
    case NULL_COMM: a->comm = MPI_COMM_NULL; break;
    case UNSET_COMM: a->comm = 0; break;
    case NULL_OP: a->op = MPI_OP_NULL; break;
    case UNSET_OP: a->op = 0; break;
    case UNFIT_OP: a->op = MPI_MAXLOC; break;
    case NULL_TYPE: a->type = MPI_DATATYPE_NULL; break;
    case UNSET_TYPE: a->type = 0; break;
    case NEGATIVE_COUNT: set_count(a, s, -1); break;
    case NEGATIVE_RANK: a->rank = -77; break;
    case RANK_TOO_HIGH: a->rank = size_of(a->comm); break;
    case RECEIVE_IN_PLACE: a->receive = MPI_IN_PLACE; break;
    case ALIASED_BUFFERS:
        a->receive = a->send;
        set_count(a, s, 2);
        break;
    case NO_SEND_BUFFER: a->send = NULL; break;
    case NO_RECEIVE_BUFFER: a->receive = NULL; break;
    case NO_ARRAY:
        a->counts = NULL;
        a->large_counts = NULL;
        break;
    case NO_OUTPUT: a->output = NULL; break;
    case NULL_GROUP: a->group = MPI_GROUP_NULL; break;
    case BAD_TAG:
        a->tag = -5;
        a->text_tag = NULL;
        break;
    case BAD_COLOUR: a->colour = -5; break;
    case NO_REQUEST: a->request = NULL; break;
    case NULL_REQUEST: s->request = MPI_REQUEST_NULL; break;
    case UNSET_REQUEST: s->request = 0; break;
    case NULL_WINDOW: a->window = MPI_WIN_NULL; break;
    case WRONG_KIND_OF_COMM:
    case NULL_SESSION: break; /* the calls that allow these are given nothing else */
    }
}

static bool is_named(const refused_call *call, const char *pattern) {
    return fnmatch(pattern, call->name, FNM_EXTMATCH) == 0;
}

static int unchecked_mistakes(const refused_call *call) {
    static const struct {
        bool applies;
        const char *calls;
        int mistakes;
    } rows[] = {UNCHECKED_MISTAKES};
    int mistakes = 0;
    for (int i = 0; i < LENGTH(rows); i++)
        if (rows[i].applies && is_named(call, rows[i].calls))
            mistakes |= rows[i].mistakes;
    return mistakes;
}

/* A session's program has a handler only on its own communicator, so other errors would be fatal.
 */
static int mistakes_for_sessions(const refused_call *call) {
    if (!is_named(call, ANY_REDUCTION))
        return 0;
    int mistakes = ~(NULL_COMM | UNSET_COMM);
    if (BAD_BUFFERS_GO_TO_THE_WORLD && is_named(call, "*llreduce*"))
        mistakes &= ~(RECEIVE_IN_PLACE | ALIASED_BUFFERS);
    return mistakes;
}

/* The mistakes in this call that the library refuses on every rank, and survives. */
static int safe_mistakes(const refused_call *call, const player *p, MPI_Comm comm) {
    int safe = call->mistakes & ~unchecked_mistakes(call);
    if (p->in_session)
        safe &= mistakes_for_sessions(call);
    /* Some ranks do not use their receive buffer in these, and would go on alone. */
    if (is_named(call, "*_@(Reduce|Ireduce|Exscan|Iexscan)?(_init)?(_c)") && size_of(comm) > 1)
        safe &= ~(RECEIVE_IN_PLACE | ALIASED_BUFFERS | NO_RECEIVE_BUFFER);
    int topology;
    MPI_Topo_test(comm, &topology);
    if (topology == MPI_CART && is_named(call, "MPI_Cart_sub"))
        safe &= ~WRONG_KIND_OF_COMM;
    return safe;
}

/* Rank 0 prints its own refusals, so that a comparison of outputs names the one that differs. */
static void note(const refused_call *call, int index, way_out way, refusal r) {
    static const char *const ways[WAYS_OUT] = {"returns", "jumps", "throws"};
    char line[200];
    snprintf(line, sizeof line,
             "%s with %s %s: class %d; handlers: own %d, world %d, self %d, window %d", call->name,
             mistake_names[index], ways[way], r.error_class, r.handler_calls[OWN_COMM],
             r.handler_calls[WORLD_COMM], r.handler_calls[SELF_COMM], r.handler_calls[WINDOW]);
    if (r.error_class == MPI_SUCCESS)
        give_up(line);
    tally_result(rt_hash_text((uint64_t)job_rank, line));
    if (job_rank == 0)
        puts(line);
}

static void make_mistake(const refused_call *call, int index, way_out way, arguments a) {
    storage s = {.request = *a.request};
    a.send = s.send;
    a.receive = s.receive;
    a.counts = s.counts;
    a.large_counts = s.large_counts;
    a.output = &s.output;
    a.request = &s.request;
    set_count(&a, &s, 1);
    spoil(&a, &s, (mistake)(1 << index));
    note(call, index, way, attempt(call, &a, way));
}

static void roll_mistake(const player *p, const arguments *valid, dice d) {
    for (;;) {
        const refused_call *call = &refused_calls[roll(&d, refused_call_count)];
        int index = roll(&d, MISTAKES);
        way_out way = (way_out)roll(&d, WAYS_OUT);
        if (HANDLERS_RUN_UNDER_A_LOCK && p->library_locks)
            way = RETURNS;
        if (call->mistakes & (1 << index) && safe_mistakes(call, p, valid->comm) & (1 << index)) {
            make_mistake(call, index, way, *valid);
            return;
        }
    }
}

/* A sum is under way meanwhile. Calls on requests are given it, and it must still end well.
 *
 * This step is left out of the tally. The audit counts some refused calls, and it drops the samples
 * of a request that an exception may have completed behind its back. */
void make_mistakes(const player *p, MPI_Comm comm, dice d) {
    MPI_Request request;
    tally_is_paused = true;
    reduction *sum = reduction_new(comm, NONBLOCKING, dice_for(&d, -1));
    tally_is_paused = false;
    arguments valid = {.comm = comm,
                       .op = MPI_SUM,
                       .type = MPI_DOUBLE,
                       .text_tag = "mistake",
                       .request = &request};
    MPI_Comm_group(comm, &valid.group);
    if (!p->in_session) {
        double *memory;
        MPI_Win_allocate(sizeof *memory, 1, MPI_INFO_NULL, MPI_COMM_SELF, &memory, &valid.window);
        MPI_Win_lock_all(0, valid.window);
    }
    call_reduction(sum, comm, &request);
    install_handlers(&valid, p->in_session);
    for (int i = 0; i < MISTAKES_IN_A_STEP; i++)
        roll_mistake(p, &valid, dice_for(&d, i));
    remove_handlers(&valid, p->in_session);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    reduction_check(sum);
    reduction_free(sum);
    if (!p->in_session) {
        MPI_Win_unlock_all(valid.window);
        MPI_Win_free(&valid.window);
    }
    MPI_Group_free(&valid.group);
}
