# The three libraries of an audit; docs/architecture.md says why they are apart. Users see only the
# first, which finds the other two in the folder roundtree/ beside it.
include(audit/entry_points.cmake)
find_package(Threads REQUIRED)

# Every symbol must be found at link time, and is bound at load time rather than on a job's stack.
function(roundtree_audit_library target)
  target_compile_options(${target} PRIVATE -ffunction-sections -fdata-sections)
  target_link_options(${target} PRIVATE LINKER:--as-needed LINKER:--gc-sections LINKER:-z,now LINKER:-z,nodelete)
  if(NOT ROUNDTREE_SANITIZE)
    target_link_options(${target} PRIVATE LINKER:-z,defs)
  endif()
endfunction()

# roundtree_private_library(TARGET EXPORT...)
function(roundtree_private_library target)
  roundtree_audit_library(${target})
  list(JOIN ARGN "; " exports)
  file(CONFIGURE OUTPUT ${target}.map CONTENT "{ global: ${exports}; local: *; };\n")
  target_link_options(${target} PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/${target}.map)
  # With its own threads.c, built without OpenMP, it brings no libgomp to bind the job's threads.
  target_sources(${target} PRIVATE model/threads.c)
  target_compile_options(${target} PRIVATE -Wno-unknown-pragmas)
  set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/roundtree)
  add_dependencies(roundtree-audit ${target})
endfunction()

roundtree_sources(preload_sources audit/preload)
add_library(roundtree-audit SHARED ${preload_sources} base/status.c base/text.c audit/monitor/start_monitor.c)
roundtree_audit_library(roundtree-audit)
target_link_libraries(roundtree-audit PRIVATE rt_mpi_features)
target_compile_definitions(roundtree-audit PRIVATE RT_VERSION="${PROJECT_VERSION}"
                           $<$<BOOL:${ROUNDTREE_HAS_OPEN_MPI}>:RT_BUILT_FOR_OPEN_MPI>)
target_link_libraries(roundtree-audit PRIVATE ${CMAKE_DL_LIBS} Threads::Threads)
target_link_options(roundtree-audit PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/audit/preload/exports.map)
set_source_files_properties(audit/preload/tool_lookups.c PROPERTIES
                            COMPILE_OPTIONS "-O2;-foptimize-sibling-calls;-fno-sanitize=all")
set_target_properties(roundtree-audit PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
roundtree_publish(roundtree-audit audit)

add_library(rt_mpi_for_audit STATIC ${mpi_sources})
target_link_libraries(rt_mpi_for_audit PUBLIC rt_report MPI::MPI_C ${CMAKE_DL_LIBS})
target_include_directories(rt_mpi_for_audit PRIVATE ${hwloc_INCLUDE_DIR})
set_target_properties(rt_mpi_for_audit PROPERTIES EXPORT_COMPILE_COMMANDS OFF) # linted once, as rt_mpi
roundtree_call_pmpi(rt_mpi_for_audit)

roundtree_sources(recorder_sources audit/runtime audit/runtime/*)
add_library(roundtree-audit-recorder MODULE ${recorder_sources} audit/preload/modules.c)
roundtree_private_library(roundtree-audit-recorder rt_audit_recorder)
target_link_libraries(roundtree-audit-recorder PRIVATE rt_mpi_for_audit rt_mpi_features)
target_link_options(roundtree-audit-recorder PRIVATE -static-libgcc)
# The hot path spans several files, and calls between them would slow a short reduction by 5%.
include(CheckIPOSupported)
check_ipo_supported(RESULT inlines_across_files)
set_target_properties(roundtree-audit-recorder PROPERTIES INTERPROCEDURAL_OPTIMIZATION_RELEASE ${inlines_across_files})

roundtree_sources(tool_sources audit/tools)
add_library(roundtree-audit-tools MODULE ${tool_sources} mpi/hardware.c)
roundtree_private_library(roundtree-audit-tools rt_audit_tools dlopen pthread_*)
target_link_libraries(roundtree-audit-tools PRIVATE rt_report deps::hwloc)
