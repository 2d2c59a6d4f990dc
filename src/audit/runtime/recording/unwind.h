/* Walking up the calling thread's stack, with the tables that compilers make for C++ exceptions. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_UNWIND_H
#define RT_AUDIT_RUNTIME_RECORDING_UNWIND_H

#include "audit/preload/interface.h"

#include <stddef.h>

enum { RT_MOST_UNWOUND = 160 };

typedef struct rt_unwound_frame {
    uintptr_t address;     /* the return address into this frame's function */
    uintptr_t function;    /* the address at which that function starts */
    const uintptr_t *slot; /* where the stack holds `address`; NULL if it was not found there */
} rt_unwound_frame;

/* Fills in the frames from that of the return address `caller` outwards, and returns their number.
 * It is at least 1, even where the stack cannot be walked. */
size_t rt_unwind(uintptr_t caller, size_t most, rt_unwound_frame *frames);

/* Whether a call that this thread entered earlier is over. We ask because an exception or longjmp
 * can end a call without passing through the end of our wrapper. In doubt, the answer is no.
 * `position_now` is the stack position of a call that the thread is just entering, or 0. */
bool rt_call_has_ended(rt_call_mark earlier, uintptr_t position_now);

#endif
