# The jobs, plugins and tools that stand around the audit in test_symbols.c, test_own_calls.c and
# test_debugging.c.
set(folder audit/surroundings)

# roundtree_surrounding(NAME SHARED|MODULE SOURCE [LIBRARY...])
function(roundtree_surrounding name kind source)
  add_library(${name} ${kind} ${folder}/${source})
  target_link_libraries(${name} PRIVATE ${ARGN} ${CMAKE_DL_LIBS})
  target_compile_options(${name} PRIVATE -Wno-unused-parameter)
  set_target_properties(${name} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} C_VISIBILITY_PRESET default)
endfunction()

roundtree_surrounding(call_log SHARED call_log.c MPI::MPI_C rt_mpi_features)
target_sources(call_log PRIVATE ${PROJECT_SOURCE_DIR}/src/audit/preload/modules.c)
target_include_directories(call_log PRIVATE ${PROJECT_SOURCE_DIR}/src)
roundtree_test_program(every_call_job ${folder}/every_call_job.c)
target_link_libraries(every_call_job PRIVATE call_log MPI::MPI_C rt_mpi_features)

roundtree_surrounding(binding SHARED binding.c MPI::MPI_C)
roundtree_surrounding(early_start SHARED early_start.c MPI::MPI_C)
roundtree_surrounding(stand_in SHARED stand_in.c)
roundtree_surrounding(next_tool MODULE next_tool.c MPI::MPI_C)
roundtree_surrounding(serial MODULE serial_plugin.c stand_in)
foreach(plugin north south)
  roundtree_surrounding(${plugin} MODULE parallel_plugin.c binding MPI::MPI_C)
  target_compile_definitions(${plugin} PRIVATE NAME=sum_of_${plugin})
endforeach()
# Their tail calls must be jumps in every kind of build.
foreach(plugin serial north south)
  target_compile_options(${plugin} PRIVATE -g -O2 -foptimize-sibling-calls -fno-sanitize=all)
endforeach()

# roundtree_plugin_host(NAME [LIBRARY...]): the libraries are in its global scope from the start.
function(roundtree_plugin_host name)
  roundtree_test_program(${name} ${folder}/host.c)
  target_link_libraries(${name} PRIVATE ${ARGN} ${CMAKE_DL_LIBS})
  target_link_options(${name} PRIVATE LINKER:--no-as-needed)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  target_compile_definitions(${name} PRIVATE PLUGIN_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")
  target_compile_options(${name} PRIVATE -Wno-unused-parameter)
endfunction()

roundtree_plugin_host(bare_host)
roundtree_plugin_host(mpi_host MPI::MPI_C)
roundtree_plugin_host(fortran_host binding MPI::MPI_C)
roundtree_plugin_host(early_host early_start MPI::MPI_C)
roundtree_plugin_host(serial_host stand_in)

# languages/test_debugging.c builds it in several ways; this build checks it for warnings.
roundtree_test_program(debugged_job ${folder}/debugged_job.c)
target_link_libraries(debugged_job PRIVATE MPI::MPI_C)
