# The generator of legal MPI programs, and its test.
set(parts attributes calls communicators exchanges failure handlers main messages mistakes plugins
          reductions refused_calls requests script stacks tally)
list(TRANSFORM parts REPLACE "(.+)" "programs/\\1.c")
roundtree_test_program(random_program ${parts})
find_package(Threads REQUIRED)
target_link_libraries(random_program PRIVATE MPI::MPI_C Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(random_program PRIVATE . ${PROJECT_SOURCE_DIR}/src)
# An optimiser would merge or copy call sites, and drop the writes to buffers about to be freed.
target_compile_options(random_program PRIVATE -g -O0 -Wno-unused-parameter)
if(ROUNDTREE_SANITIZE)
  target_compile_definitions(random_program PRIVATE UNDER_SANITIZER)
endif()

# Without a C++ compiler, the error handlers that would throw jump instead. The system tests need
# that compiler anyway, so with them it is required.
include(CheckLanguage)
if(NOT CMAKE_CXX_COMPILER)
  unset(CMAKE_CXX_COMPILER CACHE) # it may have been installed since the last search
endif()
check_language(CXX)
if(CMAKE_CXX_COMPILER OR ROUNDTREE_SYSTEM_TESTS)
  enable_language(CXX)
  add_library(program_exceptions OBJECT programs/exceptions.cpp)
  get_target_property(options program_exceptions COMPILE_OPTIONS)
  list(FILTER options EXCLUDE REGEX prototypes) # these warnings exist only for C
  set_target_properties(program_exceptions PROPERTIES COMPILE_OPTIONS "${options}")
  target_link_libraries(random_program PRIVATE program_exceptions)
  target_compile_options(random_program PRIVATE -fexceptions)
  target_compile_definitions(random_program PRIVATE HAVE_EXCEPTIONS)
endif()

roundtree_tests(programs)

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
    target_compile_definitions(programs_generated PRIVATE HAVE_${function})
  endif()
endforeach()

# Plugins are optimised in every build, or they would make no tail calls.
function(roundtree_test_plugin name)
  add_library(${name} MODULE programs/plugin.c)
  target_include_directories(${name} PRIVATE .)
  target_link_libraries(${name} PRIVATE MPI::MPI_C)
  target_compile_definitions(${name} PRIVATE NAMED_SUM=sum_in_${name})
  target_compile_options(${name} PRIVATE -g -O2 -Wno-unused-parameter)
  set_target_properties(${name} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} C_VISIBILITY_PRESET default)
  target_compile_definitions(random_program PRIVATE PATH_OF_${name}="$<TARGET_FILE:${name}>")
  add_dependencies(random_program ${name})
endfunction()
roundtree_test_plugin(float_plugin)
roundtree_test_plugin(double_plugin)

# The Fortran binding, if there is one, stands beside the C library.
list(TRANSFORM MPI_C_LIBRARIES REPLACE "/[^/]*$" "" OUTPUT_VARIABLE mpi_folders)
if(ROUNDTREE_HAS_OPEN_MPI)
  set(binding_names mpi_mpifh)
else()
  set(binding_names mpichfort mpifort)
endif()
find_library(ROUNDTREE_FORTRAN_BINDING NAMES ${binding_names} PATHS ${mpi_folders} NO_DEFAULT_PATH)
if(ROUNDTREE_FORTRAN_BINDING)
  roundtree_test_plugin(fortran_plugin)
  target_compile_definitions(fortran_plugin PRIVATE THROUGH_FORTRAN)
  target_link_libraries(fortran_plugin PRIVATE ${ROUNDTREE_FORTRAN_BINDING})
endif()
