add_library(rt_test_support STATIC support/described.c support/support.c support/shell.c)
target_include_directories(rt_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(rt_test_support PUBLIC rt_report deps::cmocka deps::MPFR)
target_compile_definitions(rt_test_support PRIVATE
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" BINARY_DIR="${PROJECT_BINARY_DIR}" MPIEXEC="${MPIEXEC_EXECUTABLE}"
  MPI_SUFFIX="${MPI_EXECUTABLE_SUFFIX}")
# cmocka hands every test an argument that few of them need.
target_compile_options(rt_test_support PUBLIC -Wno-unused-parameter)

# Every test_*.c in the folders is one test program, run with MPI set up for this machine.
function(roundtree_tests)
  list(TRANSFORM ARGN APPEND /test_*.c)
  file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS ${ARGN})
  foreach(source ${sources})
    string(REGEX REPLACE "^(.*)/test_(.*)\\.c$" "\\1_\\2" name ${source})
    roundtree_test_program(${name} ${source})
    target_link_libraries(${name} PRIVATE rt_test_support)
    add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/job_scripts/local.sh $<TARGET_FILE:${name}>)
    set_tests_properties(${name} PROPERTIES TIMEOUT 1200)
    if(name MATCHES "^(mpi|programs|libraries|sensitivity)_") # the longest start first, so that no core idles at the end
      set_tests_properties(${name} PROPERTIES COST 100)
    endif()
  endforeach()
endfunction()

function(roundtree_test_program name)
  add_executable(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

if(ROUNDTREE_SIMGRID)
  roundtree_tests(simgrid)
  return()
endif()

if(ROUNDTREE_MPI)
  roundtree_test_program(allreduce_checks mpi/allreduce_checks.c)
  target_link_libraries(allreduce_checks PRIVATE rt_test_support rt_mpi)
  roundtree_test_program(global_checks collectives/global_checks.c)
  target_link_libraries(global_checks PRIVATE rt_test_support rt_mpi)
  roundtree_test_program(term_checks collectives/term_checks.c)
  target_link_libraries(term_checks PRIVATE rt_test_support rt_mpi)
  roundtree_test_program(example_cg ${PROJECT_SOURCE_DIR}/docs/examples/cg.c)
  target_link_libraries(example_cg PRIVATE roundtree_mpi)
  target_include_directories(example_cg PRIVATE ${PROJECT_SOURCE_DIR}/include)
  roundtree_test_program(embedding_model package/parent/model.c) # Its script builds it too; here it is checked for warnings.
  target_link_libraries(embedding_model PRIVATE roundtree_mpi)
  target_include_directories(embedding_model PRIVATE ${PROJECT_SOURCE_DIR}/include)
  foreach(source audit/audited_job audit/faulty_job audit/lifetime_job audit/ordered_job audit/replaced_job audit/report_job
                 audit/troubled_job libraries/tuned_job sensitivity/causes_job sensitivity/habits_job sensitivity/planted_job)
    get_filename_component(job ${source} NAME)
    roundtree_test_program(${job} ${source}.c)
    target_link_libraries(${job} PRIVATE MPI::MPI_C rt_mpi_features m pthread)
    target_compile_options(${job} PRIVATE -g -O0)
  endforeach()
  foreach(preload mpi/crashing_reduce mpi/faulty_allreduce audit/failing_library audit/slow_library
                  audit/unusual_library audit/profiler support/yielding)
    get_filename_component(name ${preload} NAME)
    add_library(${name} MODULE ${preload}.c)
    target_link_libraries(${name} PRIVATE MPI::MPI_C rt_mpi_features)
    set_target_properties(${name} PROPERTIES
      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} C_VISIBILITY_PRESET default)
  endforeach()
  include(collectives/jobs.cmake)
  roundtree_tests(audit collectives libraries sensitivity)
  include(audit/surroundings.cmake)
  include(programs/programs.cmake)
  target_link_libraries(audit_lifetime PRIVATE rt_mpi_features)
  target_link_libraries(audit_trouble PRIVATE rt_mpi_features MPI::MPI_C)
endif()

roundtree_tests(tree arith model quirks io table compare tune settings report cli formats)

# Always compiled, so that it cannot rot; it is a program only where libFuzzer supplies main.
add_library(fuzz_targets OBJECT fuzz/fuzz.c)
target_link_libraries(fuzz_targets PUBLIC rt_report)
if(ROUNDTREE_SANITIZE MATCHES fuzzer)
  roundtree_test_program(fuzzer)
  target_link_libraries(fuzzer PRIVATE fuzz_targets -fsanitize=fuzzer)
endif()
if(ROUNDTREE_HAS_OPEN_MPI)
  roundtree_tests(mpi)
elseif(ROUNDTREE_MPI)
  target_compile_definitions(rt_test_support PRIVATE RANKS_SPIN)
  roundtree_tests(mpich)
endif()

# These need more than a build does, so the README's command leaves them to CI.
if(ROUNDTREE_SYSTEM_TESTS)
  roundtree_tests(languages)
  if(ROUNDTREE_HAS_OPEN_MPI)
    roundtree_tests(system hosts)
  endif()
endif()

# Its script builds it for other machines; this build checks it for warnings.
roundtree_test_program(print_bits portable/print_bits.c)
target_link_libraries(print_bits PRIVATE rt_core)

# For docs/generate.sh.
roundtree_test_program(print_keys ${PROJECT_SOURCE_DIR}/docs/keys.c)
target_link_libraries(print_keys PRIVATE rt_report)
