/* Asking whether a receive has arrived, while it stays the program's to complete. */
#ifndef RT_AUDIT_RUNTIME_ORDERING_ARRIVAL_H
#define RT_AUDIT_RUNTIME_ORDERING_ARRIVAL_H

#include "audit/runtime/ordering/receives.h"

/* This makes progress, as the program's own call would have. A receive that has failed counts as
 * arrived, and the program gets its error when it is handed back. */
bool rt_has_arrived(rt_receive *receive);

#endif
