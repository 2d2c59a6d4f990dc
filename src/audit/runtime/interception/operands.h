/* What a reduction's op and datatype are to the audit. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_OPERANDS_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_OPERANDS_H

#include "audit/runtime/audit.h"

typedef struct rt_operands {
    rt_skip_reason skipped; /* RT_NOT_SKIPPED if the numbers can be read, and the rest is set */
    rt_elements elements;
    bool has_user_op;
    uint64_t numbers; /* in one of the call's elements */
} rt_operands;

/* It also counts the calls that a setting of the library could get wrong. */
rt_operands rt_classify_operands(MPI_Op op, MPI_Datatype type);

/* Whether floating-point numbers are among a datatype's parts, or may be, as in MPI_BYTE. */
bool rt_may_hold_floats(MPI_Datatype type);

#endif
