#include "collectives/datatypes.h"

#include "base/check.h"

typedef struct datatype {
    MPI_Datatype handle;
    rt_format format;
    bool is_complex;
} datatype;

/* A Fortran type has a row for each size that a library can be built with. The first row of each
 * format is the type that roundtree itself uses. */
static const datatype datatypes[] = {
    {MPI_DOUBLE, RT_F64, false},
    {MPI_FLOAT, RT_F32, false},
    {MPI_C_DOUBLE_COMPLEX, RT_F64, true},
    {MPI_C_FLOAT_COMPLEX, RT_F32, true},
    {MPI_CXX_DOUBLE_COMPLEX, RT_F64, true},
    {MPI_CXX_FLOAT_COMPLEX, RT_F32, true},
    {MPI_DOUBLE_PRECISION, RT_F64, false},
    {MPI_DOUBLE_COMPLEX, RT_F64, true},
    {MPI_REAL, RT_F32, false},
    {MPI_REAL, RT_F64, false},
    {MPI_COMPLEX, RT_F32, true},
    {MPI_COMPLEX, RT_F64, true},
#ifdef MPI_REAL8
    {MPI_REAL8, RT_F64, false},
    {MPI_REAL4, RT_F32, false},
#endif
#ifdef MPI_COMPLEX16
    {MPI_COMPLEX16, RT_F64, true},
    {MPI_COMPLEX8, RT_F32, true},
#endif
};

bool rt_identify_type(MPI_Datatype type, rt_call *call) {
    for (size_t i = 0; i < RT_LENGTH(datatypes) && type != MPI_DATATYPE_NULL; i++) {
        if (type != datatypes[i].handle)
            continue;
        int bytes = sizeof(double);
        call->format = datatypes[i].format;
        call->is_complex = datatypes[i].is_complex;
        if (type != MPI_DOUBLE)
            MPI_Type_size(type, &bytes);
        if ((size_t)bytes == rt_call_element_bytes(call))
            return true;
    }
    return false;
}

MPI_Datatype rt_call_datatype(const rt_call *call) {
    for (size_t i = 0; i < RT_LENGTH(datatypes); i++)
        if (datatypes[i].format == call->format && datatypes[i].is_complex == call->is_complex)
            return datatypes[i].handle;
    return call->format == RT_F16 ? MPI_UINT16_T : MPI_INT16_T;
}
