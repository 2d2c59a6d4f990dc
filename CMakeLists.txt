cmake_minimum_required(VERSION 3.18)
set(ROUNDTREE_VERSION 0.3.0)
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}" is_top_level)
# A version given to project() would become that of a parent that has none.
if(is_top_level)
  set(versioned VERSION ${ROUNDTREE_VERSION})
else()
  set(versioned "")
endif()
project(roundtree ${versioned} LANGUAGES C
        DESCRIPTION "Finds the trees of MPI reductions and measures their rounding error")
set(PROJECT_VERSION ${ROUNDTREE_VERSION})

option(ROUNDTREE_SUMS_ONLY "Build only the exact and global sums, which need nothing but MPI" OFF)
option(ROUNDTREE_INSTALL "Add install rules; off by default inside another project" ${is_top_level})
option(ROUNDTREE_MPI "Build roundtree-mpi and the MPI libraries" ON)
option(ROUNDTREE_SIMGRID "Build roundtree-mpi for SimGrid's smpirun" OFF)
option(ROUNDTREE_TESTS "Build the tests and benchmarks (needs cmocka and MPFR)" OFF)
option(ROUNDTREE_SYSTEM_TESTS "Also test with Fortran, Python, LAMMPS, Slurm and Chromium" OFF)
option(ROUNDTREE_WERROR "Treat warnings as errors" OFF)
set(ROUNDTREE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(is_top_level)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
else()
  # These reach only our own files. A parent's fast math would undo exact sums, and without a build
  # type they would not be optimised.
  add_compile_options(-fno-fast-math $<$<CONFIG:>:-O2>)
  add_link_options(-fno-fast-math)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)

# Installed programs must find the MPI and the other modules that they were built with.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
include(GNUInstallDirs)
# The build tree mirrors the installed one, so the programs find their libraries the same way.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBDIR})

# A fused multiply-add would change the very roundings that are being measured.
add_compile_options(-ffp-contract=off -fno-math-errno)
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes
                    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla)
add_compile_options(-Werror=switch) # see src/base/named_enum.h
add_compile_definitions(_GNU_SOURCE)
if(ROUNDTREE_WERROR)
  add_compile_options(-Werror)
endif()
if(ROUNDTREE_SANITIZE)
  add_compile_options(-fsanitize=${ROUNDTREE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${ROUNDTREE_SANITIZE})
endif()

include(src/commit.cmake)
include(src/dependencies.cmake)
add_subdirectory(src)
if(ROUNDTREE_MPI AND NOT ROUNDTREE_SUMS_ONLY)
  add_subdirectory(mpi_bench)
endif()
if(NOT ROUNDTREE_SIMGRID AND NOT ROUNDTREE_SANITIZE)
  add_subdirectory(src/bindings)
endif()
if(ROUNDTREE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ROUNDTREE_INSTALL)
  add_subdirectory(src/install)
endif()
if(is_top_level AND NOT ROUNDTREE_SUMS_ONLY)
  include(src/install/packages.cmake)
endif()
