#include "audit/runtime/interception/operands.h"

enum { DEEPEST_TYPE = 8 };

/* What a datatype is made of. */
typedef struct contents {
    int combiner;
    size_t type_count;
    MPI_Datatype *types; /* NULL if it is predefined, or memory ran out */
} contents;

/* Where the large-count forms exist we must use them, as the others fail on a type that was made
 * with large counts. The array `n` has the numbers of integers, addresses, large counts and types.
 */
#ifdef RT_HAVE_MPI_TYPE_GET_ENVELOPE_C
typedef MPI_Count length;
#define GET_ENVELOPE(type, n, combiner)                                                            \
    PMPI_Type_get_envelope_c(type, &(n)[0], &(n)[1], &(n)[2], &(n)[3], combiner)
#define GET_CONTENTS(type, n, integers, addresses, counts, types)                                  \
    PMPI_Type_get_contents_c(type, (n)[0], (n)[1], (n)[2], (n)[3], integers, addresses, counts,    \
                             types)
#else
typedef int length;
#define GET_ENVELOPE(type, n, combiner)                                                            \
    PMPI_Type_get_envelope(type, &(n)[0], &(n)[1], &(n)[3], combiner)
#define GET_CONTENTS(type, n, integers, addresses, counts, types)                                  \
    PMPI_Type_get_contents(type, (n)[0], (n)[1], (n)[3], integers, addresses, types)
#endif

static int combiner_of(MPI_Datatype type) {
    length n[4];
    int combiner = MPI_COMBINER_NAMED;
    if (type != MPI_DOUBLE && type != MPI_INT && type != MPI_DATATYPE_NULL)
        GET_ENVELOPE(type, n, &combiner);
    return combiner;
}

static bool is_predefined(int combiner) {
    return combiner == MPI_COMBINER_NAMED || combiner == MPI_COMBINER_F90_REAL ||
           combiner == MPI_COMBINER_F90_COMPLEX || combiner == MPI_COMBINER_F90_INTEGER;
}

static contents contents_of(MPI_Datatype type) {
    contents c = {.combiner = combiner_of(type)};
    length n[4] = {0};
    if (is_predefined(c.combiner))
        return c;
    GET_ENVELOPE(type, n, &c.combiner);
    RT_OWNED int *integers = rt_allocate((size_t)n[0], sizeof(int));
    RT_OWNED MPI_Aint *addresses = rt_allocate((size_t)n[1], sizeof(MPI_Aint));
    RT_OWNED MPI_Count *counts = rt_allocate((size_t)n[2], sizeof(MPI_Count));
    if (integers && addresses && counts &&
        (c.types = rt_allocate((size_t)n[3], sizeof(MPI_Datatype)))) {
        GET_CONTENTS(type, n, integers, addresses, counts, c.types);
        c.type_count = (size_t)n[3];
    }
    return c;
}

static void contents_clear(contents *c) {
    for (size_t i = 0; i < c->type_count; i++)
        if (!is_predefined(combiner_of(c->types[i])))
            PMPI_Type_free(&c->types[i]);
    free(c->types);
}

static bool is_floating(rt_elements elements) {
    return rt_number_types[elements.number].class == RT_FLOATING;
}

/* NOLINTNEXTLINE(misc-no-recursion): its depth is bounded */
static bool may_hold_floats(MPI_Datatype type, int depth) {
    rt_elements elements;
    if (rt_identify_elements(type, &elements))
        return is_floating(elements);
    __attribute__((cleanup(contents_clear))) contents c = contents_of(type);
    if (!c.types || depth == DEEPEST_TYPE)
        return c.combiner != MPI_COMBINER_F90_INTEGER && type != MPI_2INT && type != MPI_2INTEGER &&
               type != MPI_LONG_INT && type != MPI_SHORT_INT && type != MPI_C_BOOL &&
               type != MPI_CXX_BOOL && type != MPI_LOGICAL;
    bool may = false;
    for (size_t i = 0; i < c.type_count && !may; i++)
        may = may_hold_floats(c.types[i], depth + 1);
    return may;
}

bool rt_may_hold_floats(MPI_Datatype type) {
    return may_hold_floats(type, 0);
}

/* Whether the type is some floating-point numbers of one kind in a row, such as a double-double. */
/* NOLINTNEXTLINE(misc-no-recursion): its depth is bounded */
static bool is_row_of_floats(MPI_Datatype type, int depth, rt_elements *elements) {
    if (type == MPI_DATATYPE_NULL)
        return false;
    if (type == MPI_2DOUBLE_PRECISION || type == MPI_2REAL)
        return rt_identify_located(type, elements, &(size_t){0});
    if (rt_identify_elements(type, elements))
        return is_floating(*elements);
    __attribute__((cleanup(contents_clear))) contents c = contents_of(type);
    return (c.combiner == MPI_COMBINER_CONTIGUOUS || c.combiner == MPI_COMBINER_DUP) &&
           c.type_count == 1 && depth < DEEPEST_TYPE &&
           is_row_of_floats(c.types[0], depth + 1, elements);
}

static bool is_exact_op(MPI_Op op) {
    const MPI_Op exact[] = {MPI_MAX,     MPI_MIN,   MPI_LOR,    MPI_LAND,   MPI_LXOR,
                            MPI_BOR,     MPI_BAND,  MPI_BXOR,   MPI_MAXLOC, MPI_MINLOC,
                            MPI_REPLACE, MPI_NO_OP, MPI_OP_NULL};
    for (size_t i = 0; i < RT_LENGTH(exact); i++)
        if (op == exact[i])
            return true;
    return false;
}

/* A setting that `tune` advises applies to every call, so calls that are not audited count too. */
static void count_hazards(bool is_derived, bool commutes) {
    if (commutes && !is_derived)
        return;
    rt_audit_lock();
    rt_audit.job->derived_type_calls += is_derived;
    rt_audit.job->non_commutative_calls += !commutes;
    rt_audit_unlock();
}

static rt_operands classify_user_op(MPI_Datatype type) {
    rt_operands operands = {RT_NOT_SKIPPED, .op_flags = RT_HAS_USER_OP};
    MPI_Count bytes = 0;
    if (!is_row_of_floats(type, 0, &operands.elements))
        return (rt_operands){.skipped = rt_may_hold_floats(type) ? RT_USER_OP : RT_OTHER_OP};
    if (combiner_of(type) != MPI_COMBINER_NAMED)
        operands.elements.datatype = "";
    PMPI_Type_size_x(type, &bytes);
    operands.numbers = (uint64_t)bytes / rt_number_types[operands.elements.number].bytes;
    return operands;
}

/* Fills in the operands and returns true if they are those of an extremum. */
static bool classify_extremum(MPI_Op op, MPI_Datatype type, rt_operands *operands) {
    rt_elements *elements = &operands->elements;
    bool locates = op == MPI_MAXLOC || op == MPI_MINLOC;
    if (locates && !rt_identify_located(type, elements, &operands->location_bytes))
        return false;
    if (!locates && !((op == MPI_MAX || op == MPI_MIN) && rt_identify_elements(type, elements)))
        return false;
    if (!is_floating(*elements) || elements->is_complex)
        return false;
    operands->op_flags = op == MPI_MAX || op == MPI_MAXLOC ? RT_TAKES_MAXIMUM : RT_TAKES_MINIMUM;
    if (locates)
        operands->op_flags |= RT_GIVES_LOCATION;
    operands->numbers = 1;
    return true;
}

rt_operands rt_classify_operands(MPI_Op op, MPI_Datatype type) {
    rt_operands operands = {.skipped = RT_NOT_SKIPPED};
    if (op == MPI_SUM && rt_identify_elements(type, &operands.elements)) {
        operands.numbers = operands.elements.is_complex ? 2 : 1;
        return operands;
    }
    if (classify_extremum(op, type, &operands))
        return operands;
    int combiner = combiner_of(type);
    bool is_users = op != MPI_SUM && op != MPI_PROD && !is_exact_op(op);
    int commutes = true;
    if (is_users)
        PMPI_Op_commutative(op, &commutes);
    count_hazards(combiner != MPI_COMBINER_NAMED, commutes);
    if (is_users)
        return classify_user_op(type);
    if (is_exact_op(op) || !rt_may_hold_floats(type))
        operands.skipped = RT_OTHER_OP;
    else if (op == MPI_PROD)
        operands.skipped = RT_PRODUCT;
    else
        operands.skipped = is_predefined(combiner) ? RT_UNKNOWN_TYPE : RT_DERIVED_TYPE;
    return operands;
}

void rt_describe_operands(MPI_Op op, MPI_Datatype type, rt_step *step) {
    static const MPI_Op ops[] = {
        [RT_MPI_SUM] = MPI_SUM,       [RT_MPI_MAX] = MPI_MAX,       [RT_MPI_MIN] = MPI_MIN,
        [RT_MPI_MAXLOC] = MPI_MAXLOC, [RT_MPI_MINLOC] = MPI_MINLOC, [RT_MPI_PROD] = MPI_PROD,
        [RT_MPI_LAND] = MPI_LAND,     [RT_MPI_LOR] = MPI_LOR,       [RT_MPI_LXOR] = MPI_LXOR,
        [RT_MPI_BAND] = MPI_BAND,     [RT_MPI_BOR] = MPI_BOR,       [RT_MPI_BXOR] = MPI_BXOR};
    rt_elements elements;
    step->op = step->number = RT_UNLISTED;
    for (size_t i = 0; i < RT_LENGTH(ops) && step->op == RT_UNLISTED; i++)
        if (op == ops[i])
            step->op = (uint8_t)i;
    if (rt_identify_elements(type, &elements) ||
        rt_identify_located(type, &elements, &(size_t){0})) {
        step->number = (uint8_t)elements.number;
        step->flags = elements.is_complex ? RT_IS_COMPLEX : 0;
    }
}
