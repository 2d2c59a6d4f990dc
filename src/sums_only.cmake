# The exact and global sums as one library that needs nothing but MPI. It is static unless
# BUILD_SHARED_LIBS is on.
add_library(roundtree_sums ${simd_objects}
  base/memory.c base/stack.c base/status.c base/text.c base/valgrind.c
  arith/accumulator.c arith/exact.c arith/exponent_bins.c arith/format.c arith/number.c arith/simd.c
  arith/term_layout.c arith/term_sums.c arith/term_walk.c
  collectives/butterfly.c collectives/channel.c collectives/datatypes.c collectives/exact.c
  collectives/exchange.c collectives/global_sums.c collectives/kept_channels.c collectives/merge.c
  collectives/pair_sums.c collectives/reduce_terms.c collectives/usual_terms.c)
target_compile_definitions(roundtree_sums PRIVATE RT_VERSION="${PROJECT_VERSION}")
target_link_libraries(roundtree_sums PUBLIC MPI::MPI_C PRIVATE m pthread ${CMAKE_DL_LIBS})
# It must stay in memory, as libroundtree-mpi must; CMakeLists.txt says why. A plugin that takes in
# the static library must then stay too.
if(BUILD_SHARED_LIBS)
  target_link_options(roundtree_sums PRIVATE LINKER:-z,nodelete)
else()
  target_link_options(roundtree_sums INTERFACE LINKER:-z,nodelete)
endif()
set_target_properties(roundtree_sums PROPERTIES OUTPUT_NAME roundtree-sums VERSION ${PROJECT_VERSION} SOVERSION 0)
roundtree_publish(roundtree_sums sums)
