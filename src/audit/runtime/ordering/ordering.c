#include "audit/runtime/ordering/ordering.h"

#include "audit/runtime/ordering/arrival.h"
#include "audit/runtime/ordering/budget.h"
#include "audit/runtime/ordering/lookahead.h"
#include "base/clock.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares a variable */
#define FOR_EACH_ACTIVE(claimed, receives)                                                         \
    for (const rt_claimed_receive *claimed = (receives)->items;                                    \
         claimed < (receives)->items + (receives)->count; claimed++)                               \
        if (claimed->receive->is_active)
/* NOLINTEND(bugprone-macro-parentheses) */

static int count_in_line(const rt_claimed_receives *receives) {
    int count = 0;
    FOR_EACH_ACTIVE (claimed, receives)
        count += rt_is_in_line(claimed->receive);
    return count;
}

static const rt_claimed_receive *first_in_line(const rt_claimed_receives *receives) {
    const rt_claimed_receive *first = NULL;
    FOR_EACH_ACTIVE (claimed, receives) {
        const rt_receive *receive = claimed->receive;
        if (rt_is_in_line(receive) &&
            (!first || rt_compare_turns(&receive->turn, &first->receive->turn) < 0))
            first = claimed;
    }
    return first;
}

/* Puts the receives that are new into a round. Returns whether there were any. */
static bool begin_round(const rt_claimed_receives *receives) {
    static atomic_uint_least64_t rounds;
    uint64_t round = 0;
    FOR_EACH_ACTIVE (claimed, receives) {
        if (claimed->receive->turn.round != 0)
            continue;
        if (round == 0)
            round = ++rounds;
        claimed->receive->turn.round = round;
    }
    return round != 0;
}

/* Looks at a receive that others may be held back for, and pays for that once it has arrived. */
static bool is_missing(rt_receive *receive) {
    if (!rt_is_in_line(receive))
        return false;
    if (!rt_has_arrived(receive))
        return true;
    if (receive->awaited_since > 0)
        rt_budget_pay(rt_wall_seconds() - receive->awaited_since);
    receive->awaited_since = 0;
    return false;
}

/* These two give a receive that must arrive before the call hands any back, or else NULL. */
static rt_receive *missing_for_all(const rt_claimed_receives *receives) {
    FOR_EACH_ACTIVE (claimed, receives)
        if (is_missing(claimed->receive))
            return claimed->receive;
    return NULL;
}

static rt_receive *missing_for_one(const rt_claimed_receives *receives) {
    rt_receive *first = first_in_line(receives)->receive;
    /* A wildcard that has not arrived stands first in its round, as it has no rank yet. */
    _Static_assert(MPI_ANY_SOURCE < 0, "it must be below every rank");
    if (first->turn.source == MPI_ANY_SOURCE) {
        FOR_EACH_ACTIVE (claimed, receives) {
            const rt_turn *turn = &claimed->receive->turn;
            if (turn->round == first->turn.round && turn->source == MPI_ANY_SOURCE &&
                is_missing(claimed->receive))
                return claimed->receive;
        }
        first = first_in_line(receives)->receive;
    }
    return is_missing(first) ? first : NULL;
}

static bool is_any_known_to_be_here(const rt_claimed_receives *receives) {
    FOR_EACH_ACTIVE (claimed, receives)
        if (claimed->receive->has_arrived)
            return true;
    return false;
}

/* Whether the library would by now have handed back another receive. */
static bool is_any_held_back(const rt_claimed_receives *receives, const rt_receive *awaited) {
    if (is_any_known_to_be_here(receives))
        return true;
    FOR_EACH_ACTIVE (claimed, receives)
        if (claimed->receive != awaited && rt_has_arrived(claimed->receive))
            return true;
    return false;
}

/* Looks at the requests beside the awaited one. Returns true if one of them has answered the call.
 * That takes a call of the library for each, so a program that polls gets it only now and then. */
static bool survey(const rt_completion *call, const rt_claimed_receives *receives,
                   rt_receive *awaited, int *code) {
    enum { REST_FOR_EACH_SECOND = 3 };
    double start = rt_wall_seconds();
    if (start < awaited->next_survey)
        return false;
    if (is_any_held_back(receives, awaited) && awaited->awaited_since == 0)
        awaited->awaited_since = rt_wall_seconds();
    if (rt_complete_other(call, receives, code))
        return true;
    double end = rt_wall_seconds();
    awaited->next_survey = end + REST_FOR_EACH_SECOND * (end - start);
    return false;
}

/* A test cannot deny what MPI_Request_get_status has told the program. */
static bool must_answer_now(const rt_completion *call, const rt_claimed_receives *receives) {
    FOR_EACH_ACTIVE (claimed, receives)
        if (!call->blocks && claimed->receive->was_reported && rt_has_arrived(claimed->receive))
            return true;
    return false;
}

/* The receive that started the clock may since have been taken in another way, such as MPI_Wait.
 * There is then nothing to hand back, and so no reason to give up. */
static bool has_waited_enough(const rt_receive *awaited, const rt_claimed_receives *receives) {
    return awaited->awaited_since > 0 &&
           rt_wall_seconds() - awaited->awaited_since >= rt_budget_limit() &&
           is_any_known_to_be_here(receives);
}

/* The process may have been off its core for most of the time-out. So we look once more, and it
 * counts as run out only if the awaited receive is still missing. */
static void give_up_on(rt_receive *awaited, const rt_claimed_receives *receives) {
    FOR_EACH_ACTIVE (claimed, receives)
        rt_has_arrived(claimed->receive);
    if (!is_missing(awaited))
        return;
    FOR_EACH_ACTIVE (claimed, receives)
        claimed->receive->is_overdue = !claimed->receive->has_arrived;
    awaited->awaited_since = 0;
    rt_budget_back_off();
    rt_audit_count(&rt_audit.job->order_timeouts);
}

/* Returns true once receives can be handed back. Otherwise the call has been answered in another
 * way, and `code` is the result for the program. */
static bool await_turn(const rt_completion *call, const rt_claimed_receives *receives,
                       rt_receive *(*find_missing)(const rt_claimed_receives *), int *code) {
    for (;;) {
        rt_receive *awaited = find_missing(receives);
        if (!awaited)
            return true;
        if (has_waited_enough(awaited, receives) || must_answer_now(call, receives)) {
            give_up_on(awaited, receives);
            continue;
        }
        if (survey(call, receives, awaited, code))
            return false;
        if (!call->blocks) {
            *code = rt_complete_nothing(call);
            return false;
        }
    }
}

/* A steady stream of receives must not starve the requests that nobody waits for. So these get a
 * chance before each round. Returns true if one of them has answered the call. */
static bool serve_the_rest(const rt_completion *call, const rt_claimed_receives *receives,
                           int *code) {
    FOR_EACH_ACTIVE (claimed, receives)
        if (claimed->receive->is_overdue)
            rt_has_arrived(claimed->receive);
    return rt_complete_other(call, receives, code);
}

static int hand_back(const rt_completion *call, const rt_claimed_receive *claimed) {
    rt_audit_count(&rt_audit.job->ordered_waits);
    rt_expect_follower_of(claimed->receive);
    return rt_complete_one(call, claimed->index);
}

static int take_one(const rt_completion *call, rt_claimed_receives *receives, bool is_new_round) {
    int code;
    if (is_new_round && serve_the_rest(call, receives, &code))
        return code;
    if (!await_turn(call, receives, missing_for_one, &code))
        return code;
    const rt_claimed_receive first = *first_in_line(receives);
    if (!first.receive->is_linked)
        rt_link_round(receives, first.receive->turn.round);
    return hand_back(call, &first);
}

static int take_all(const rt_completion *call, rt_claimed_receives *receives) {
    int code;
    if (!await_turn(call, receives, missing_for_all, &code))
        return code;
    rt_audit_count(&rt_audit.job->ordered_waits);
    rt_budget_forgo_refund();
    return rt_complete_sorted(call, receives);
}

static int search_and_take(const rt_completion *call, rt_claimed_receives *receives,
                           bool takes_all) {
    if (rt_budget_is_paused() || !rt_completion_has_valid_handles(call))
        return rt_complete_freely(call);
    bool is_new_round = begin_round(receives);
    if (count_in_line(receives) < 2) {
        rt_budget_refund();
        return rt_complete_freely(call);
    }
    return takes_all ? take_all(call, receives) : take_one(call, receives, is_new_round);
}

__attribute__((noinline)) int rt_complete_in_order(const rt_completion *call,
                                                   const rt_request_call *requests) {
    if (!rt_completion_has_arguments(call))
        return rt_complete_freely(call);
    /* Time is refunded only if the program comes back for its last receive. So when the credit is
     * low, the `some` forms hand back one at a time too, in the same order. */
    bool takes_all = call->takes_some && !rt_budget_is_low();
    rt_claimed_receives receives;
    int code;
    if (!takes_all && rt_claim_expected(requests, &receives))
        code = hand_back(call, receives.items);
    else if (rt_receives_claim(requests, &receives))
        code = search_and_take(call, &receives, takes_all);
    else
        return rt_complete_freely(call);
    rt_receives_settle(requests, &receives, code);
    return code;
}
