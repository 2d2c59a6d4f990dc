/* The steps of a program, and the loop that draws them. */
#include "programs/program.h"

#include <stdlib.h>

enum {
    MOST_THREADS = 3,
    STEPS_OF_A_THREAD = 8,
    MOST_SUMS_BESIDE_IDUP = 16,
    /* MPICH holds 2048 communicators: more than half of that at once, and more than all in turn. */
    CROWD = 1100,
    CHURN = 2100,
};

static int roll_filled_slot(const player *p, dice *d) {
    for (;;) {
        int index = roll(d, SLOTS);
        if (p->slots[index].filled)
            return index;
    }
}

static int roll_slot_to_fill(dice *d) {
    return FIRST_MADE_SLOT + roll(d, SLOTS - FIRST_MADE_SLOT);
}

static bool is_in(const player *p, int index) {
    return p->slots[index].comm != MPI_COMM_NULL;
}

static void make_communicator(player *p, dice d) {
    int parent = roll_filled_slot(p, &d);
    int target = roll_slot_to_fill(&d);
    if (parent == target || (parent == SELF_SLOT && one_in(&d, 2)))
        parent = WORLD_SLOT;
    empty_slot(p, target, dice_for(&d, 0));
    p->slots[target].filled = true;
    if (is_in(p, parent))
        p->slots[target].comm = communicator_from(p, parent, dice_for(&d, 1));
}

static void free_communicator(player *p, dice d) {
    int index = roll_slot_to_fill(&d);
    empty_slot(p, index, d);
}

static void set_attribute(player *p, dice d) {
    int index = roll_filled_slot(p, &d);
    if (index >= FIRST_MADE_SLOT && is_in(p, index))
        attach_attribute(p->slots[index].comm, p->slots[SELF_SLOT].comm, d);
}

static void reduce_now(player *p, dice d) {
    int index = roll_filled_slot(p, &d);
    for (int i = roll(&d, 2); i < 2 && is_in(p, index); i++)
        reduce_blocking(p->slots[index].comm, dice_for(&d, i));
}

static operation *call_with_request(player *p, int index, call_mode mode, dice d) {
    operation *o = operation_new(index);
    o->reduction = reduction_new(p->slots[index].comm, mode, d);
    call_reduction(o->reduction, p->slots[index].comm, &o->request);
    return o;
}

/* Only the calls on one communicator need have the same order on every rank. */
static void start_in_any_order(player *p, dice d) {
    int order[SLOTS];
    roll_order(&p->own, SLOTS, order);
    for (int i = 0; i < SLOTS; i++) {
        dice of_slot = dice_for(&d, order[i]);
        for (int n = roll(&of_slot, 3); n > 0 && is_in(p, order[i]); n--)
            add_pending(p, call_with_request(p, order[i], NONBLOCKING, dice_for(&of_slot, n)));
    }
}

static void start_duplicate(player *p, int parent, int target, dice d) {
    MPI_Comm original = p->slots[parent].comm;
    operation *o = operation_new(target);
    let_callbacks_communicate(original, false);
#ifdef HAVE_MPI_Comm_idup_with_info
    if (d.state % 2)
        MPI_Comm_idup_with_info(original, MPI_INFO_NULL, &p->slots[target].comm, &o->request);
    else
#endif
        MPI_Comm_idup(original, &p->slots[target].comm, &o->request);
    add_pending(p, o);
}

static void duplicate_in_any_order(player *p, dice d) {
    int parents[] = {roll_filled_slot(p, &d), WORLD_SLOT};
    int targets[] = {roll_slot_to_fill(&d), roll_slot_to_fill(&d)};
    if (parents[0] == WORLD_SLOT || parents[0] == targets[0] || parents[0] == targets[1])
        parents[0] = SELF_SLOT;
    int count = targets[0] == targets[1] ? 1 : 2;
    for (int i = 0; i < count; i++)
        empty_slot(p, targets[i], dice_for(&d, i));
    int order[2];
    roll_order(&p->own, count, order);
    for (int i = 0; i < count; i++) {
        p->slots[targets[order[i]]].filled = true;
        if (is_in(p, parents[order[i]]))
            start_duplicate(p, parents[order[i]], targets[order[i]], d);
    }
    for (int i = 0; i < count; i++)
        finish_slot(p, targets[i]);
}

/* Open MPI makes the duplicate with collectives of its own on the parent, which it starts whenever
 * it next makes progress. They keep one order on all ranks only because nothing here makes progress
 * until the last sum has started. So a tool that tests a request in between breaks this step. */
static void duplicate_beside_sums(player *p, dice d) {
    int parent = roll_filled_slot(p, &d);
    int target = roll_slot_to_fill(&d);
    if (parent == target || parent == SELF_SLOT)
        parent = WORLD_SLOT;
    empty_slot(p, target, dice_for(&d, 0));
    p->slots[target].filled = true;
    if (!is_in(p, parent))
        return;
    int sums = 2 + roll(&d, MOST_SUMS_BESIDE_IDUP - 1);
    int sums_before = roll(&d, 2);
    for (int i = 0; i < sums; i++) {
        if (i == sums_before)
            start_duplicate(p, parent, target, d);
        add_pending(p, call_with_request(p, parent, NONBLOCKING, dice_for(&d, 1 + i)));
    }
    finish_slot(p, target);
}

#if defined(HAVE_MPI_Allreduce_init) || defined(HAVE_MPIX_Allreduce_init)
static void make_persistent(player *p, dice d) {
    int place = roll(&d, PERSISTENT_PLACES);
    int index = roll_filled_slot(p, &d);
    free_persistent(p, place);
    if (is_in(p, index))
        p->persistent[place] = call_with_request(p, index, PERSISTENT, d);
}

/* These may start in any order, even on one communicator. */
static void start_persistent(player *p, dice d) {
    int order[PERSISTENT_PLACES];
    operation *chosen[PERSISTENT_PLACES];
    MPI_Request requests[PERSISTENT_PLACES];
    int count = 0;
    roll_order(&p->own, PERSISTENT_PLACES, order);
    for (int i = 0; i < PERSISTENT_PLACES; i++) {
        dice of_place = dice_for(&d, order[i]);
        operation *o = p->persistent[order[i]];
        if (!o || one_in(&of_place, 4))
            continue;
        finish(p, o);
        chosen[count] = o;
        requests[count++] = o->request;
    }
    for (int i = 0; i < count; i++)
        reduction_fill(chosen[i]->reduction);
    bool together = one_in(&p->own, 2);
    if (together)
        MPI_Startall(count, requests);
    for (int i = 0; i < count; i++) {
        if (!together)
            MPI_Start(&requests[i]);
        chosen[i]->request = requests[i];
        add_pending(p, chosen[i]);
    }
}
#endif

static void complete_some(player *p, dice d) {
    for (int n = roll(&p->own, 4); n > 0; n--)
        advance(p);
}

static void listen_or_answer(player *p, dice d) {
    int index = one_in(&d, 3) ? WORLD_SLOT : roll_filled_slot(p, &d);
    if (p->slots[index].listening)
        answer_on(p, index);
    else if (is_in(p, index))
        listen_on(p, index, d);
}

/* The barrier keeps the messages from any rank's earlier wildcard receives. */
static void exchange_with_all(player *p, dice d) {
    int index = one_in(&d, 2) ? WORLD_SLOT : roll_filled_slot(p, &d);
    if (!is_in(p, index))
        return;
    answer_on(p, index);
    finish_slot(p, index);
    MPI_Barrier(p->slots[index].comm);
    exchange_messages(p->slots[index].comm, d, &p->own);
}

/* Not in threads, where one would keep loaded what another expects to be gone. */
static void sum_in_plugins(player *p, dice d) {
    int index = roll_filled_slot(p, &d);
    if (is_in(p, index) && !p->in_thread)
        use_plugins(p->slots[index].comm, d);
}

/* Not in threads, since the handlers of the predefined communicators belong to all of them. */
static void pass_invalid_arguments(player *p, dice d) {
    int index = roll_filled_slot(p, &d);
    if (is_in(p, index) && !p->in_thread)
        make_mistakes(p, p->slots[index].comm, d);
}

typedef struct thread {
    pthread_t id;
    MPI_Comm world, self;
    dice dice;
} thread;

static void *play_in_thread(void *argument) {
    const thread *t = argument;
    player p = {.in_thread = true};
    play(&p, t->world, t->self, t->dice, STEPS_OF_A_THREAD);
    return NULL;
}

/* A split, unlike a duplicate, has no attributes of its parent's. */
static MPI_Comm plain_copy(MPI_Comm comm) {
    MPI_Comm copy;
    MPI_Comm_split(comm, 0, 0, &copy);
    return copy;
}

static void run_threads(player *p, dice d) {
    int index = roll_filled_slot(p, &d);
    int count = 2 + roll(&d, MOST_THREADS - 1);
    if (!p->may_start_threads || !is_in(p, index))
        return;
    thread threads[MOST_THREADS];
    for (int i = 0; i < count; i++) {
        threads[i].world = plain_copy(p->slots[index].comm);
        threads[i].self = plain_copy(p->slots[SELF_SLOT].comm);
        threads[i].dice = dice_for(&d, i);
    }
    for (int i = 0; i < count; i++)
        threads[i].id =
            start_thread(play_in_thread, &threads[i], one_in(&d, 4) ? USUAL_STACK : SMALL_STACK);
    for (int i = 0; i < count; i++)
        pthread_join(threads[i].id, NULL);
    for (int i = 0; i < count; i++) {
        MPI_Comm_free(&threads[i].world);
        MPI_Comm_free(&threads[i].self);
    }
}

/* On several ranks this takes seconds, so it is mostly done on one. */
static void use_many_communicators(player *p, dice d) {
    MPI_Comm parent = p->slots[one_in(&d, 16) ? WORLD_SLOT : SELF_SLOT].comm;
    if (size_of(parent) > 2)
        parent = p->slots[SELF_SLOT].comm;
    bool at_once = one_in(&d, 2);
    MPI_Comm *comms = allocate(CHURN * sizeof(MPI_Comm)); /* too many for a small stack */
    for (int i = 0; i < (at_once ? CROWD : CHURN); i++) {
        MPI_Comm_dup(parent, &comms[i]);
        sum_one_double(comms[i], at_once ? BLOCKING : NONBLOCKING, dice_for(&d, i));
        if (!at_once)
            MPI_Comm_free(&comms[i]);
    }
    for (int i = 0; at_once && i < CROWD; i++)
        MPI_Comm_free(&comms[i]);
    free(comms);
}

static const struct {
    void (*take)(player *, dice);
    int weight;
} steps_to_draw[] = {
    {make_communicator, 10}, {duplicate_in_any_order, 2},
    {free_communicator, 2},  {set_attribute, 3},
    {reduce_now, 8},         {start_in_any_order, 5},
#if defined(HAVE_MPI_Allreduce_init) || defined(HAVE_MPIX_Allreduce_init)
    {make_persistent, 4},    {start_persistent, 5},
#endif
    {complete_some, 4},      {listen_or_answer, 4},
    {run_threads, 1},        {duplicate_beside_sums, 2},
    {sum_in_plugins, 1},     {pass_invalid_arguments, 3},
    {exchange_with_all, 4},
};

static void take_step(player *p, dice d) {
    int total = 0;
    for (int i = 0; i < LENGTH(steps_to_draw); i++)
        total += steps_to_draw[i].weight;
    int drawn = 0;
    for (int left = roll(&d, total); left >= steps_to_draw[drawn].weight; drawn++)
        left -= steps_to_draw[drawn].weight;
    while (p->pending_count > MOST_PENDING / 2)
        advance(p);
    void (*take)(player *, dice) = steps_to_draw[drawn].take;
    bool idups = take == duplicate_in_any_order || take == duplicate_beside_sums;
    if (p->in_thread &&
        ((THREADS_CANNOT_MAKE_COMMUNICATORS && (idups || take == make_communicator)) ||
         (THREADS_CANNOT_IDUP && idups)))
        take = reduce_now;
    if (p->half_started && take != make_communicator && take != free_communicator &&
        take != set_attribute && take != sum_in_plugins)
        take = reduce_now;
    take(p, d);
}

void play(player *p, MPI_Comm world, MPI_Comm self, dice d, int steps) {
    for (int i = 0; i < SLOTS; i++)
        p->slots[i] = (slot){.comm = MPI_COMM_NULL};
    p->slots[WORLD_SLOT] = (slot){.comm = world, .filled = true};
    p->slots[SELF_SLOT] = (slot){.comm = self, .filled = true};
    p->own = dice_for(&d, -1 - job_rank);
    for (int step = 0; step < steps; step++)
        take_step(p, dice_for(&d, step));
    /* Two threads' crowds would not fit. */
    if (!p->in_thread && !p->half_started && one_in(&d, 32))
        use_many_communicators(p, d);
    for (int i = SLOTS - 1; i >= 0; i--)
        if (i >= FIRST_MADE_SLOT)
            empty_slot(p, i, dice_for(&d, steps + i));
        else
            answer_on(p, i);
    for (int place = 0; place < PERSISTENT_PLACES; place++)
        free_persistent(p, place);
    while (p->pending_count > 0)
        advance(p);
}
