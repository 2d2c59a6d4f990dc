/* Working out from a reduction's op and datatype whether the audit can read its numbers. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_OPERANDS_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_OPERANDS_H

#include "audit/runtime/audit.h"

typedef struct rt_operands {
    rt_skip_reason skipped; /* RT_NOT_SKIPPED if they can be read; only then is the rest set */
    rt_elements elements;
    uint8_t op_flags;      /* those of an rt_site_kind that describe the op; 0 for MPI_SUM */
    size_t location_bytes; /* in an element of MPI_MAXLOC or MPI_MINLOC */
    uint64_t numbers;      /* the real numbers in one element of the datatype */
} rt_operands;

/* This also counts the calls with a derived type or a non-commutative op. Some of the libraries'
 * algorithms get those wrong, so `tune` must know whether the job makes any. */
rt_operands rt_classify_operands(MPI_Op op, MPI_Datatype type);

/* Sets the op and the type of a step. */
void rt_describe_operands(MPI_Op op, MPI_Datatype type, rt_step *step);

/* Whether floating-point numbers are among a datatype's parts, or may be, as in MPI_BYTE. */
bool rt_may_hold_floats(MPI_Datatype type);

#endif
