# Finds the optional MPI functions that the audit wraps. MPI_VERSION does not tell: Open MPI 5 calls
# itself MPI 3 and has most of MPI 4. Each found function defines RT_HAVE_<its name in capitals>.
include(CheckSymbolExists)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_C)
set(mpi_headers mpi.h)
if(ROUNDTREE_HAS_OPEN_MPI)
  list(APPEND mpi_headers mpi-ext.h)
endif()

add_library(rt_mpi_features INTERFACE)
foreach(function MPI_Allreduce_init MPIX_Allreduce_init MPI_Allreduce_c MPI_Allreduce_init_c
                 MPI_Type_get_envelope_c MPI_Request_get_status_all MPI_Session_init
                 MPI_Intercomm_create_from_groups MPI_Accumulate_c MPI_Irecv_c)
  string(TOUPPER RT_HAVE_${function} macro)
  check_symbol_exists(${function} "${mpi_headers}" ${macro})
  if(${macro})
    target_compile_definitions(rt_mpi_features INTERFACE ${macro})
  endif()
endforeach()
cmake_pop_check_state()

# roundtree_call_pmpi(TARGET): makes the target's sources call PMPI_Send where they say MPI_Send, so
# that no other tool sees the audit's own calls, least of all after that tool has shut down.
function(roundtree_call_pmpi target)
  get_target_property(sources ${target} SOURCES)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  foreach(source ${sources})
    file(READ ${source} text)
    string(REGEX MATCHALL "MPI_[A-Z][a-z_0-9]+\\(" calls "${text}")
    list(APPEND functions ${calls})
  endforeach()
  list(REMOVE_DUPLICATES functions)
  list(SORT functions)
  list(TRANSFORM functions REPLACE "(.+)\\(" "#undef \\1\n#define \\1 P\\1\n")
  string(JOIN "" names "#include <mpi.h>\n" ${functions})
  file(CONFIGURE OUTPUT pmpi_names.h CONTENT "${names}")
  target_compile_options(${target} PRIVATE -include ${CMAKE_CURRENT_BINARY_DIR}/pmpi_names.h)
endfunction()
