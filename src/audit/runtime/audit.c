#include "audit/runtime/audit.h"

rt_audit_state rt_audit = {.switched_on = true, .lock = PTHREAD_MUTEX_INITIALIZER};
