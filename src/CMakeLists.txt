include_directories(${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)

# Each folder is one layer, and all of a layer's files belong to it.
function(roundtree_sources variable)
  list(TRANSFORM ARGN APPEND /*.c)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# The SIMD routines: one source, compiled for each instruction set.
roundtree_sources(simd_sources arith/simd)
if(ROUNDTREE_SUMS_ONLY)
  add_compile_definitions(RT_SUMS_ONLY)
  list(FILTER simd_sources EXCLUDE REGEX "/(draw|replay).c$")
endif()
function(roundtree_simd isa vector_bytes)
  add_library(rt_simd_${isa} OBJECT ${simd_sources})
  target_compile_definitions(rt_simd_${isa} PRIVATE RT_ISA=${isa} RT_VECTOR_BYTES=${vector_bytes})
  target_compile_options(rt_simd_${isa} PRIVATE -O3 ${ARGN})
  target_link_libraries(rt_simd_${isa} PRIVATE $<TARGET_NAME_IF_EXISTS:deps::Random123>)
  set(simd_objects ${simd_objects} $<TARGET_OBJECTS:rt_simd_${isa}> PARENT_SCOPE)
endfunction()
roundtree_simd(portable 16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  roundtree_simd(avx2 32 -mavx2 -mfma)
  roundtree_simd(avx512 64 -mavx512f -mavx512dq -mprefer-vector-width=512)
endif()

# Inside another project, a library has the name and the headers that find_package would give it.
function(roundtree_publish target name)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  add_library(roundtree::${name} ALIAS ${target})
endfunction()

if(ROUNDTREE_SUMS_ONLY)
  include(sums_only.cmake)
  return()
endif()

roundtree_sources(core_sources base tree arith model finder)
add_library(rt_core_objects OBJECT ${core_sources})
target_compile_definitions(rt_core_objects PRIVATE RT_VERSION="${PROJECT_VERSION}")
target_link_libraries(rt_core_objects PRIVATE deps::Random123)
if(OpenMP_C_FOUND)
  set(openmp OpenMP::OpenMP_C)
  target_link_libraries(rt_core_objects PRIVATE ${openmp})
else()
  target_compile_options(rt_core_objects PRIVATE -Wno-unknown-pragmas)
endif()

# The programs and tests link the rt_* archives, whose internals they use. Others link the shared
# libraries, which export the public headers' functions alone.
add_library(rt_core STATIC $<TARGET_OBJECTS:rt_core_objects> ${simd_objects})
target_include_directories(rt_core PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rt_core PUBLIC deps::Random123 m PRIVATE ${openmp})

add_library(roundtree SHARED $<TARGET_OBJECTS:rt_core_objects> ${simd_objects})
target_link_libraries(roundtree PRIVATE m ${openmp})
set_target_properties(roundtree PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
roundtree_publish(roundtree roundtree)

# All that needs no MPI, with the files of src/tune/ that do not.
roundtree_sources(report_sources quirks io table audit/spool audit/monitor result conclusions design audit/analysis compare sensitivity document settings report report/html)
list(APPEND report_sources tune/decision.c tune/estimate.c tune/focus.c tune/workload.c tune/worth.c)
add_library(rt_report STATIC ${report_sources})
target_link_libraries(rt_report PUBLIC rt_core deps::Jansson PRIVATE deps::libdw deps::zlib ${CMAKE_DL_LIBS})

roundtree_sources(cli_sources cli)
list(FILTER cli_sources EXCLUDE REGEX /main.c$)
add_library(rt_cli STATIC ${cli_sources})
target_link_libraries(rt_cli PUBLIC rt_report)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
target_compile_definitions(rt_cli PRIVATE RT_BIN_TO_LIB="${bin_to_lib}")

if(ROUNDTREE_COMMIT)
  set_source_files_properties(cli/program.c PROPERTIES COMPILE_DEFINITIONS
                              "RT_COMMIT=\" (commit ${ROUNDTREE_COMMIT} of ${ROUNDTREE_COMMIT_DATE})\"")
endif()

add_executable(roundtree_program cli/main.c)
target_link_libraries(roundtree_program PRIVATE rt_cli)
set_target_properties(roundtree_program PROPERTIES OUTPUT_NAME roundtree)

if(NOT ROUNDTREE_MPI)
  return()
endif()

roundtree_sources(mpi_sources mpi collectives recover audit/parallel)
list(APPEND mpi_sources tune/measuring.c tune/ranges.c tune/rows.c tune/screening.c tune/timing.c tune/tuning.c tune/verification.c)
if(ROUNDTREE_SIMGRID)
  list(APPEND mpi_sources mpi/libraries/simgrid.c)
elseif(ROUNDTREE_HAS_OPEN_MPI)
  list(APPEND mpi_sources mpi/libraries/variables.c mpi/libraries/open_mpi.c)
else()
  list(APPEND mpi_sources mpi/libraries/variables.c mpi/libraries/mpich.c)
endif()
add_library(rt_mpi STATIC ${mpi_sources})
target_link_libraries(rt_mpi PUBLIC rt_report)
if(ROUNDTREE_SIMGRID)
  target_include_directories(rt_mpi SYSTEM PUBLIC ${SimGrid_INCLUDE_DIR}/smpi)
  target_compile_definitions(rt_mpi PUBLIC RT_SIMGRID)
  target_link_libraries(rt_mpi PUBLIC deps::SimGrid)
  return()
endif()
target_link_libraries(rt_mpi PUBLIC MPI::MPI_C deps::hwloc ${CMAKE_DL_LIBS})

roundtree_sources(collective_sources collectives)
add_library(roundtree_mpi SHARED ${collective_sources} mpi/hardware.c mpi/locate.c mpi/waiting.c)
target_link_libraries(roundtree_mpi PUBLIC MPI::MPI_C INTERFACE roundtree PRIVATE rt_core deps::hwloc)
target_link_options(roundtree_mpi PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
# MPI calls back into it when a communicator is freed, which may be after the plugin that loaded it
# has been unloaded. So it stays in memory.
target_link_options(roundtree_mpi PRIVATE LINKER:-z,nodelete)
set_target_properties(roundtree_mpi PROPERTIES OUTPUT_NAME roundtree-mpi VERSION ${PROJECT_VERSION} SOVERSION 0)
roundtree_publish(roundtree_mpi mpi)

# A project that needs only the sums can link roundtree::sums, whichever way roundtree was built.
add_library(roundtree_sums INTERFACE)
target_link_libraries(roundtree_sums INTERFACE roundtree_mpi)
roundtree_publish(roundtree_sums sums)

include(audit/libraries.cmake)
