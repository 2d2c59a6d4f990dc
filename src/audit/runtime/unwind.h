/* The frames of the calling thread, from the tables that C++ exceptions use. */
#ifndef RT_AUDIT_RUNTIME_UNWIND_H
#define RT_AUDIT_RUNTIME_UNWIND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { RT_MOST_UNWOUND = 160 };

typedef struct rt_unwound_frame {
    uintptr_t address;     /* to return to */
    uintptr_t function;    /* where that one starts */
    const uintptr_t *slot; /* where the stack holds the address; NULL if it was not found there */
} rt_unwound_frame;

/* From the frame that `caller` returns into outwards, and at least that one. Returns how many. */
size_t rt_unwind(uintptr_t caller, size_t most, rt_unwound_frame *frames);

#endif
