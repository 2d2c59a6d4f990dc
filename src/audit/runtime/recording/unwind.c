#include "audit/runtime/recording/unwind.h"

#include "base/stack.h"

#include <unwind.h>

/* The unwinder is our own copy of libgcc's, so it is the same whichever the job uses. */
typedef struct walk {
    uintptr_t caller;
    rt_unwound_frame *frames;
    size_t count, most, passed;
    uintptr_t inner_top; /* the stack pointer of the frame before */
} walk;

/* The address is near the top of the callee's frame; on x86-64, in its very last word. */
static __attribute__((no_sanitize("address"))) const uintptr_t *
find_slot(uintptr_t address, uintptr_t bottom, uintptr_t top) {
    enum { FARTHEST = 1 << 16 };
    if (top <= bottom || top % sizeof address != 0)
        return NULL;
    const uintptr_t *slot = (const uintptr_t *)top; /* NOLINT(performance-no-int-to-ptr) */
#ifdef __x86_64__
    bottom = top - sizeof address;
#endif
    while ((uintptr_t)--slot >= bottom && top - (uintptr_t)slot < FARTHEST)
        if (*slot == address)
            return slot;
    return NULL;
}

static _Unwind_Reason_Code take_frame(struct _Unwind_Context *context, void *argument) {
    enum { MOST_OF_OURS = 24 };
    walk *w = argument;
    uintptr_t address = _Unwind_GetIP(context);
    uintptr_t top = _Unwind_GetCFA(context);
    if (address != 0 && (w->count > 0 || address == w->caller))
        w->frames[w->count++] = (rt_unwound_frame){address, _Unwind_GetRegionStart(context),
                                                   find_slot(address, w->inner_top, top)};
    else if (address == 0 || ++w->passed == MOST_OF_OURS)
        return _URC_END_OF_STACK;
    w->inner_top = top;
    return w->count < w->most ? _URC_NO_REASON : _URC_END_OF_STACK;
}

size_t rt_unwind(uintptr_t caller, size_t most, rt_unwound_frame *frames) {
    walk w = {.caller = caller, .frames = frames, .most = most, .inner_top = UINTPTR_MAX};
    /* A stack that the program made itself may end in anything, which the unwinder would follow. */
    if (most > 1 && rt_is_on_threads_stack())
        _Unwind_Backtrace(take_frame, &w);
    if (w.count == 0)
        frames[w.count++] = (rt_unwound_frame){w.caller, 0, NULL};
    return w.count;
}

typedef struct search {
    rt_call_mark wanted;
    bool was_passed;
} search;

static _Unwind_Reason_Code look_for_call(struct _Unwind_Context *context, void *argument) {
    search *s = argument;
    uintptr_t position = _Unwind_GetCFA(context);
    if (position < s->wanted.position)
        return _URC_NO_REASON;
    s->was_passed = position > s->wanted.position || _Unwind_GetIP(context) != s->wanted.caller;
    return _URC_END_OF_STACK;
}

bool rt_call_has_ended(rt_call_mark earlier, uintptr_t position_now) {
    if (!rt_is_on_threads_stack())
        return earlier.position == position_now;
    if (earlier.position <= position_now)
        return true;
    search s = {earlier, false};
    _Unwind_Backtrace(look_for_call, &s);
    return s.was_passed;
}
