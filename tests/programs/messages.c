/* Wildcard receives, which stay open over many steps and would take any message of the audit's. */
#include "programs/program.h"

void listen_on(player *p, int index, dice d) {
    slot *s = &p->slots[index];
    s->listening = true;
    s->message = roll(&d, 1 << 30);
    operation *o = operation_new(index);
    o->unmatched = true;
    o->message = allocate(sizeof *o->message);
    o->expected_message = s->message;
    int source = MPI_ANY_SOURCE;
    if (ANY_SOURCE_MAY_END_EMPTY)
        source = (rank_in(s->comm) + size_of(s->comm) - 1) % size_of(s->comm);
    MPI_Irecv(o->message, 1, MPI_INT, source, MPI_ANY_TAG, s->comm, &o->request);
    add_pending(p, o);
}

/* A rank hears only from its left neighbour, so messages match receives in order. */
void answer_on(player *p, int index) {
    slot *s = &p->slots[index];
    if (!s->listening)
        return;
    s->listening = false;
    for (int i = 0; i < p->pending_count; i++)
        if (p->pending[i]->slot == index)
            p->pending[i]->unmatched = false;
    operation *o = operation_new(index);
    o->message = allocate(sizeof *o->message);
    o->expected_message = *o->message = s->message;
    int right = (rank_in(s->comm) + 1) % size_of(s->comm);
    int tag = 100 + s->message % 100; /* above those that libraries' constructors receive */
    MPI_Isend(o->message, 1, MPI_INT, right, tag, s->comm, &o->request);
    add_pending(p, o);
}
