# The generator of legal MPI programs, and its test.
set(parts attributes calls communicators failure main messages reductions requests script tally)
list(TRANSFORM parts REPLACE "(.+)" "programs/\\1.c")
roundtree_test_program(random_program ${parts})
find_package(Threads REQUIRED)
target_link_libraries(random_program PRIVATE MPI::MPI_C Threads::Threads)
target_include_directories(random_program PRIVATE . ${PROJECT_SOURCE_DIR}/src)
# An optimiser would merge or copy call sites, and drop the writes to buffers about to be freed.
target_compile_options(random_program PRIVATE -g -O0 -Wno-unused-parameter)

# Looked for apart from the audit's own search, so that one it overlooks is still called.
include(CheckSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_C)
foreach(function MPI_Allreduce_init MPIX_Allreduce_init MPI_Allreduce_c MPI_Session_init
                 MPI_Comm_idup_with_info MPI_Request_get_status_all)
  set(headers mpi.h)
  if(function MATCHES ^MPIX)
    list(APPEND headers mpi-ext.h)
  endif()
  check_symbol_exists(${function} "${headers}" ROUNDTREE_PROGRAMS_HAVE_${function})
  if(ROUNDTREE_PROGRAMS_HAVE_${function})
    target_compile_definitions(random_program PRIVATE HAVE_${function})
  endif()
endforeach()

roundtree_tests(programs)
