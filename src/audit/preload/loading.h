/* Loading the recorder when the process starts MPI, and saying so when there will be no audit. */
#ifndef RT_AUDIT_PRELOAD_LOADING_H
#define RT_AUDIT_PRELOAD_LOADING_H

#include "audit/preload/interface.h"

/* NULL until it is loaded. */
extern const rt_recorder *_Atomic rt_loaded_recorder;

/* Call this before a call that starts MPI goes on to `destination`. If that belongs to the MPI that
 * roundtree was built for, this loads the recorder and gives every entry point its wrapper. */
void rt_load_recorder(rt_function *destination);

#endif
