/* Every way to make a communicator from another, and to be rid of one. */
#include "programs/program.h"

#include <inttypes.h>
#include <stdio.h>

int rank_in(MPI_Comm comm) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    return rank;
}

int size_of(MPI_Comm comm) {
    int size;
    MPI_Comm_size(comm, &size);
    return size;
}

/* Mostly all of them, or nested communicators would soon all have one rank. */
static int roll_size(MPI_Comm parent, dice *d) {
    int size = size_of(parent);
    return one_in(d, 2) ? size : 1 + roll(d, size);
}

/* Some of the parent's ranks, in any order. */
static MPI_Group roll_group(MPI_Comm parent, dice *d) {
    int order[MOST_RANKS];
    MPI_Group whole;
    MPI_Group part;
    roll_order(d, size_of(parent), order);
    MPI_Comm_group(parent, &whole);
    MPI_Group_incl(whole, roll_size(parent, d), order, &part);
    MPI_Group_free(&whole);
    return part;
}

static bool has_this_rank(MPI_Group group) {
    int rank;
    MPI_Group_rank(group, &rank);
    return rank != MPI_UNDEFINED;
}

static void by_dup(MPI_Comm parent, dice d, MPI_Comm *made) {
    let_callbacks_communicate(parent, true);
    MPI_Comm_dup(parent, made);
}

static void by_dup_with_info(MPI_Comm parent, dice d, MPI_Comm *made) {
    MPI_Info info;
    MPI_Info_create(&info);
    MPI_Info_set(info, "unknown_hint", "true");
    let_callbacks_communicate(parent, true);
    MPI_Comm_dup_with_info(parent, info, made);
    MPI_Info_free(&info);
}

static void by_split(MPI_Comm parent, dice d, MPI_Comm *made) {
    int colours = 1 + roll(&d, 3);
    dice own = dice_for(&d, rank_in(parent));
    int colour = one_in(&own, 8) ? MPI_UNDEFINED : roll(&own, colours);
    MPI_Comm_split(parent, colour, roll(&own, 3), made);
}

static void by_split_type(MPI_Comm parent, dice d, MPI_Comm *made) {
    dice own = dice_for(&d, rank_in(parent));
    int type = one_in(&own, 8) ? MPI_UNDEFINED : MPI_COMM_TYPE_SHARED;
    MPI_Comm_split_type(parent, type, roll(&own, 3), MPI_INFO_NULL, made);
}

static void by_create(MPI_Comm parent, dice d, MPI_Comm *made) {
    MPI_Group group = roll_group(parent, &d);
    MPI_Comm_create(parent, group, made);
    MPI_Group_free(&group);
}

static void by_create_group(MPI_Comm parent, dice d, MPI_Comm *made) {
    if (CREATE_GROUP_COPIES_ATTRIBUTES && let_callbacks_communicate(parent, true))
        detach_attribute(parent);
    MPI_Group group = roll_group(parent, &d);
    if (has_this_rank(group))
        MPI_Comm_create_group(parent, group, roll(&d, 2), made);
    MPI_Group_free(&group);
}

static void by_cart(MPI_Comm parent, dice d, MPI_Comm *made) {
    int sides[2] = {0, 0};
    const int periodic[2] = {1, 0};
    MPI_Dims_create(roll_size(parent, &d), 2, sides);
    MPI_Cart_create(parent, 2, sides, periodic, roll(&d, 2), made);
}

static void by_cart_sub(MPI_Comm parent, dice d, MPI_Comm *made) {
    MPI_Comm grid;
    int kept = 1 + roll(&d, 3);
    by_cart(parent, d, &grid);
    if (grid == MPI_COMM_NULL)
        return;
    MPI_Cart_sub(grid, (const int[]){kept % 2, kept / 2}, made);
    MPI_Comm_free(&grid);
}

static void by_graph(MPI_Comm parent, dice d, MPI_Comm *made) {
    int nodes = roll_size(parent, &d);
    int ends[MOST_RANKS];
    int edges[MOST_RANKS];
    for (int i = 0; i < nodes; i++) {
        ends[i] = i + 1;
        edges[i] = (i + 1) % nodes;
    }
    MPI_Graph_create(parent, nodes, ends, edges, roll(&d, 2), made);
}

static void by_dist_graph(MPI_Comm parent, dice d, MPI_Comm *made) {
    const int one = 1;
    int rank = rank_in(parent);
    int size = size_of(parent);
    int left = (rank + size - 1) % size;
    int right = (rank + 1) % size;
    int reorder = one_in(&d, 2) && !DIST_GRAPH_CANNOT_REORDER;
    if (one_in(&d, 2))
        MPI_Dist_graph_create(parent, 1, &rank, &one, &right, &one, MPI_INFO_NULL, reorder, made);
    else
        MPI_Dist_graph_create_adjacent(parent, 1, &left, &one, 1, &right, &one, MPI_INFO_NULL,
                                       reorder, made);
}

/* Sums across it, and on a duplicate of it, on the way. */
static void merge(MPI_Comm between, bool upper, dice d, MPI_Comm *made) {
    reduce_blocking(between, dice_for(&d, 0));
    if (one_in(&d, 2)) {
        MPI_Comm original = between;
        MPI_Comm_dup(original, &between);
        MPI_Comm_free(&original);
    }
    MPI_Intercomm_merge(between, upper == one_in(&d, 2), made);
    MPI_Comm_free(&between);
}

static void by_intercomm(MPI_Comm parent, dice d, MPI_Comm *made) {
    int size = size_of(parent);
    if (size == 1) {
        by_dup(parent, d, made);
        return;
    }
    int border = 1 + roll(&d, size - 1);
    bool upper = rank_in(parent) >= border;
    MPI_Comm side;
    MPI_Comm bridge; /* the parent may have a wildcard receive, which a peer must not */
    MPI_Comm between;
    MPI_Comm_split(parent, upper, 0, &side);
    MPI_Comm_split(parent, 0, 0, &bridge);
    MPI_Intercomm_create(side, 0, bridge, upper ? 0 : border, roll(&d, 1 << 15), &between);
    MPI_Comm_free(&bridge);
    MPI_Comm_free(&side);
    merge(between, upper, d, made);
}

#ifdef HAVE_MPI_Session_init
static void by_session_group(MPI_Comm parent, dice d, MPI_Comm *made) {
    MPI_Group group = roll_group(parent, &d);
    char tag[32];
    snprintf(tag, sizeof tag, "%" PRIx64, d.state);
    if (CREATE_FROM_GROUP_STALLS_REQUESTS)
        MPI_Barrier(parent);
    if (has_this_rank(group))
        MPI_Comm_create_from_group(group, tag, MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, made);
    MPI_Group_free(&group);
}
#endif

MPI_Comm communicator_from(player *p, int parent, dice d) {
    typedef void maker(MPI_Comm, dice, MPI_Comm *);
    static maker *const ways[] = {by_dup,        by_dup_with_info, by_split,        by_split,
                                  by_split_type, by_create,        by_create_group, by_cart,
                                  by_cart_sub,   by_graph,         by_dist_graph,   by_intercomm};
    maker *way = ways[roll(&d, LENGTH(ways))];
#ifdef HAVE_MPI_Session_init
    if (p->in_session && one_in(&d, 4))
        way = by_session_group;
#endif
    if (p->half_started && way != by_split)
        way = by_dup;
    if ((way == by_create_group && CREATE_GROUP_MEETS_WILDCARDS) ||
        (way == by_dist_graph && DIST_GRAPH_MEETS_WILDCARDS)) {
        answer_on(p, parent);
        finish_slot(p, parent);
        MPI_Barrier(p->slots[parent].comm);
    }
    MPI_Comm made = MPI_COMM_NULL;
    way(p->slots[parent].comm, d, &made);
    return made;
}

static void forget_slot(operation *o, int index) {
    if (o && o->slot == index)
        o->slot = NO_SLOT;
}

void empty_slot(player *p, int index, dice d) {
    slot *s = &p->slots[index];
    s->filled = false;
    if (s->comm == MPI_COMM_NULL)
        return;
    answer_on(p, index);
    bool leaked = one_in(&d, 10) && !p->in_session; /* a session must end without any */
    bool busy = one_in(&d, 2) && (leaked || !COLLECTIVES_NEED_THEIR_COMMUNICATOR);
    for (int place = 0; !busy && place < PERSISTENT_PLACES; place++)
        if (p->persistent[place] && p->persistent[place]->slot == index)
            free_persistent(p, place);
    if (!busy)
        finish_slot(p, index);
    for (int i = 0; i < p->pending_count; i++)
        forget_slot(p->pending[i], index);
    for (int place = 0; place < PERSISTENT_PLACES; place++)
        forget_slot(p->persistent[place], index);
    /* A busy one's callback may run as late as its last wait, which ranks reach in any order. */
    if (let_callbacks_communicate(s->comm, !busy) && leaked)
        detach_attribute(s->comm);
    if (!leaked)
        MPI_Comm_free(&s->comm);
    s->comm = MPI_COMM_NULL;
}
