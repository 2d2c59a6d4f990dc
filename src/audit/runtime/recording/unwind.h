/* The frames of the calling thread, from the tables that C++ exceptions use. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_UNWIND_H
#define RT_AUDIT_RUNTIME_RECORDING_UNWIND_H

#include "audit/preload/interface.h"

#include <stddef.h>

enum { RT_MOST_UNWOUND = 160 };

typedef struct rt_unwound_frame {
    uintptr_t address;     /* to return to */
    uintptr_t function;    /* where that one starts */
    const uintptr_t *slot; /* where the stack holds the address; NULL if it was not found there */
} rt_unwound_frame;

/* From the frame that `caller` returns into outwards, and at least that one. Returns how many. */
size_t rt_unwind(uintptr_t caller, size_t most, rt_unwound_frame *frames);

/* Whether a call that this thread entered has ended, which is news only if an exception or longjmp
 * took it past our wrapper. In doubt, it has not. `position_now` is that of a call that the thread
 * is entering, or 0. */
bool rt_call_has_ended(rt_call_mark earlier, uintptr_t position_now);

#endif
