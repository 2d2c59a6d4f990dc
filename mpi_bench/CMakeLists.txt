add_executable(roundtree-mpi main.c algorithms.c flags.c analyze.c tune.c)
target_link_libraries(roundtree-mpi PRIVATE rt_cli rt_mpi)
if(ROUNDTREE_SIMGRID)
  # smpirun loads a private copy of the program for each rank, so it is a library, and small.
  target_link_options(roundtree-mpi PRIVATE -shared -s)
  set_target_properties(roundtree-mpi PROPERTIES POSITION_INDEPENDENT_CODE OFF COMPILE_OPTIONS -fPIC)
endif()
