#include "audit/runtime/ordering/lookahead.h"

#include "audit/runtime/ordering/arrival.h"

static _Thread_local struct {
    rt_request_place place;
    uint64_t round; /* 0 if nothing is expected */
    uint64_t postings;
} expected;

static int by_turn(const void *a, const void *b) {
    return rt_compare_turns(&((const rt_claimed_receive *)a)->receive->turn,
                            &((const rt_claimed_receive *)b)->receive->turn);
}

/* Nobody is told of the last receive. The call that takes it must see that it is the last. */
void rt_link_round(rt_claimed_receives *receives, uint64_t round) {
    qsort(receives->items, (size_t)receives->count, sizeof *receives->items, by_turn);
    const rt_claimed_receive *follower = NULL;
    int later = 0;
    for (int i = receives->count - 1; i >= 0; i--) {
        rt_receive *receive = receives->items[i].receive;
        if (!receive->is_active || !rt_is_in_line(receive) || receive->turn.round != round)
            continue;
        receive->is_linked = true;
        receive->has_follower = later++ >= 2;
        if (follower)
            receive->follower = (rt_request_place){follower->receive->handle, follower->index};
        follower = &receives->items[i];
    }
}

void rt_expect_follower_of(const rt_receive *receive) {
    expected.place = receive->follower;
    expected.round = receive->has_follower ? receive->turn.round : 0;
    expected.postings = rt_receives_posted();
}

bool rt_claim_expected(const rt_request_call *call, rt_claimed_receives *claimed) {
    int index = expected.place.index;
    if (expected.round == 0 || expected.postings != rt_receives_posted() || index >= call->count ||
        call->handles[index] != expected.place.handle ||
        !rt_receives_claim_at(call, index, claimed))
        return false;
    rt_receive *receive = claimed->items[0].receive;
    /* If others were held back for it, the full search must pay for that. */
    if (receive->is_active && receive->turn.round == expected.round &&
        receive->awaited_since == 0 && rt_has_arrived(receive))
        return true;
    rt_receives_put_back(claimed);
    return false;
}
