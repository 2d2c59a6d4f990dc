# Jobs that use the shared libroundtree-mpi, as a user's program does.
find_package(Threads REQUIRED)
foreach(job lifetimes_job small_stack_job)
  roundtree_test_program(${job} collectives/${job}.c)
  target_link_libraries(${job} PRIVATE roundtree_mpi rt_mpi_features Threads::Threads m)
  target_include_directories(${job} PRIVATE ${PROJECT_SOURCE_DIR}/include)
endforeach()

roundtree_test_program(unloading_job collectives/unloading_job.c)
target_link_libraries(unloading_job PRIVATE MPI::MPI_C ${CMAKE_DL_LIBS})
add_library(summing_plugin MODULE collectives/summing_plugin.c)
target_link_libraries(summing_plugin PRIVATE roundtree_mpi)
target_include_directories(summing_plugin PRIVATE ${PROJECT_SOURCE_DIR}/include)
set_target_properties(summing_plugin PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} C_VISIBILITY_PRESET default)
