#include "collectives/datatypes.h"

#include "base/check.h"

#if LDBL_MANT_DIG == 64
#define RT_NUMBER_LONG_DOUBLE RT_NUMBER_F80
#elif LDBL_MANT_DIG == 113
#define RT_NUMBER_LONG_DOUBLE RT_NUMBER_F128
#endif

#define ROW(handle, number, is_complex)                                                            \
    {                                                                                              \
        handle, {                                                                                  \
            number, is_complex, #handle                                                            \
        }                                                                                          \
    }

/* A type has a row for each size that it can have. The first row of each kind of element is the
 * type that roundtree itself uses. */
static const struct {
    MPI_Datatype handle;
    rt_elements elements;
} datatypes[] = {
    ROW(MPI_DOUBLE, RT_NUMBER_F64, false),
    ROW(MPI_INT, RT_NUMBER_I32, false),
    ROW(MPI_FLOAT, RT_NUMBER_F32, false),
    ROW(MPI_DOUBLE_PRECISION, RT_NUMBER_F64, false),
    ROW(MPI_INTEGER, RT_NUMBER_I32, false),
    ROW(MPI_INTEGER, RT_NUMBER_I64, false),
    ROW(MPI_LONG, RT_NUMBER_I32, false),
    ROW(MPI_LONG, RT_NUMBER_I64, false),
    ROW(MPI_LONG_LONG, RT_NUMBER_I64, false),
    ROW(MPI_C_DOUBLE_COMPLEX, RT_NUMBER_F64, true),
    ROW(MPI_CXX_DOUBLE_COMPLEX, RT_NUMBER_F64, true),
    ROW(MPI_DOUBLE_COMPLEX, RT_NUMBER_F64, true),
    ROW(MPI_C_FLOAT_COMPLEX, RT_NUMBER_F32, true),
    ROW(MPI_CXX_FLOAT_COMPLEX, RT_NUMBER_F32, true),
    ROW(MPI_REAL, RT_NUMBER_F32, false),
    ROW(MPI_REAL, RT_NUMBER_F64, false),
    ROW(MPI_COMPLEX, RT_NUMBER_F32, true),
    ROW(MPI_COMPLEX, RT_NUMBER_F64, true),
    ROW(MPI_AINT, RT_NUMBER_I64, false),
    ROW(MPI_OFFSET, RT_NUMBER_I64, false),
    ROW(MPI_COUNT, RT_NUMBER_I64, false),
    ROW(MPI_INT64_T, RT_NUMBER_I64, false),
    ROW(MPI_INT32_T, RT_NUMBER_I32, false),
    ROW(MPI_SHORT, RT_NUMBER_I16, false),
    ROW(MPI_INT16_T, RT_NUMBER_I16, false),
    ROW(MPI_SIGNED_CHAR, RT_NUMBER_I8, false),
    ROW(MPI_INT8_T, RT_NUMBER_I8, false),
    ROW(MPI_UNSIGNED_LONG, RT_NUMBER_U32, false),
    ROW(MPI_UNSIGNED_LONG, RT_NUMBER_U64, false),
    ROW(MPI_UNSIGNED_LONG_LONG, RT_NUMBER_U64, false),
    ROW(MPI_UINT64_T, RT_NUMBER_U64, false),
    ROW(MPI_UNSIGNED, RT_NUMBER_U32, false),
    ROW(MPI_UINT32_T, RT_NUMBER_U32, false),
    ROW(MPI_UNSIGNED_SHORT, RT_NUMBER_U16, false),
    ROW(MPI_UINT16_T, RT_NUMBER_U16, false),
    ROW(MPI_UNSIGNED_CHAR, RT_NUMBER_U8, false),
    ROW(MPI_UINT8_T, RT_NUMBER_U8, false),
#ifdef RT_NUMBER_LONG_DOUBLE
    ROW(MPI_LONG_DOUBLE, RT_NUMBER_LONG_DOUBLE, false),
    ROW(MPI_C_LONG_DOUBLE_COMPLEX, RT_NUMBER_LONG_DOUBLE, true),
    ROW(MPI_CXX_LONG_DOUBLE_COMPLEX, RT_NUMBER_LONG_DOUBLE, true),
#endif
#ifdef MPI_REAL8
    ROW(MPI_REAL8, RT_NUMBER_F64, false),
    ROW(MPI_REAL4, RT_NUMBER_F32, false),
#endif
#ifdef MPI_COMPLEX16
    ROW(MPI_COMPLEX16, RT_NUMBER_F64, true),
    ROW(MPI_COMPLEX8, RT_NUMBER_F32, true),
#endif
#ifdef MPI_REAL16
    ROW(MPI_REAL16, RT_NUMBER_F128, false),
#endif
#ifdef MPI_COMPLEX32
    ROW(MPI_COMPLEX32, RT_NUMBER_F128, true),
#endif
#ifdef MPI_INTEGER8
    ROW(MPI_INTEGER8, RT_NUMBER_I64, false),
    ROW(MPI_INTEGER4, RT_NUMBER_I32, false),
    ROW(MPI_INTEGER2, RT_NUMBER_I16, false),
    ROW(MPI_INTEGER1, RT_NUMBER_I8, false),
#endif
};

bool rt_identify_elements(MPI_Datatype type, rt_elements *elements) {
    for (size_t i = 0; i < RT_LENGTH(datatypes) && type != MPI_DATATYPE_NULL; i++) {
        if (type != datatypes[i].handle)
            continue;
        *elements = datatypes[i].elements;
        int bytes = type == MPI_DOUBLE ? sizeof(double) : sizeof(int);
        if (type != MPI_DOUBLE && type != MPI_INT)
            MPI_Type_size(type, &bytes);
        if ((size_t)bytes == rt_number_types[elements->number].bytes << elements->is_complex)
            return true;
    }
    return false;
}

bool rt_identify_located(MPI_Datatype type, rt_elements *value, size_t *location_bytes) {
#define PAIR(handle, value, has_real_location)                                                     \
    { handle, value, has_real_location, #handle }
    static const struct {
        MPI_Datatype handle, value;
        bool has_real_location;
        const char *name;
    } pairs[] = {PAIR(MPI_DOUBLE_INT, MPI_DOUBLE, false), PAIR(MPI_FLOAT_INT, MPI_FLOAT, false),
                 PAIR(MPI_LONG_DOUBLE_INT, MPI_LONG_DOUBLE, false),
                 PAIR(MPI_2DOUBLE_PRECISION, MPI_DOUBLE_PRECISION, true),
                 PAIR(MPI_2REAL, MPI_REAL, true)};
    for (size_t i = 0; i < RT_LENGTH(pairs) && type != MPI_DATATYPE_NULL; i++) {
        if (type != pairs[i].handle || !rt_identify_elements(pairs[i].value, value))
            continue;
        value->datatype = pairs[i].name;
        *location_bytes =
            pairs[i].has_real_location ? rt_number_types[value->number].bytes : sizeof(int);
        return true;
    }
    return false;
}

bool rt_identify_type(MPI_Datatype type, rt_call *call) {
    rt_elements elements;
    if (!rt_identify_elements(type, &elements) || !rt_number_has_format(elements.number))
        return false;
    call->format = (rt_format)elements.number;
    call->is_complex = elements.is_complex;
    return true;
}

MPI_Datatype rt_call_datatype(const rt_call *call) {
    for (size_t i = 0; i < RT_LENGTH(datatypes) && call->format <= RT_F32; i++)
        if (datatypes[i].elements.number == (rt_number_type)call->format &&
            datatypes[i].elements.is_complex == call->is_complex)
            return datatypes[i].handle;
    return call->format == RT_F16 ? MPI_UINT16_T : MPI_INT16_T;
}
