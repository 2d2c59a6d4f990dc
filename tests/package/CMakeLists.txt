# A user's project, built against an installed roundtree by check.sh.
cmake_minimum_required(VERSION 3.18)
project(consumer C CXX)
find_package(roundtree 0.1 REQUIRED COMPONENTS mpi)
add_executable(consumer consumer.cpp)
target_compile_options(consumer PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_compile_definitions(consumer PRIVATE OMPI_SKIP_MPICXX)
target_link_libraries(consumer PRIVATE roundtree::mpi)
