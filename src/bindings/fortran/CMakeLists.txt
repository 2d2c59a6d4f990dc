# It must be the Fortran side of the MPI that the C libraries use.
string(REGEX REPLACE "mpicc([^/]*)$" "mpif90\\1" beside_mpicc "${MPI_C_COMPILER}")
if(NOT MPI_Fortran_COMPILER AND NOT beside_mpicc STREQUAL MPI_C_COMPILER AND EXISTS "${beside_mpicc}")
  set(MPI_Fortran_COMPILER "${beside_mpicc}" CACHE FILEPATH "MPI compiler for Fortran")
endif()

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  find_package(MPI QUIET COMPONENTS Fortran)
else()
  unset(CMAKE_Fortran_COMPILER CACHE) # so that one installed later is found
endif()
if(NOT MPI_Fortran_FOUND OR NOT MPI_Fortran_HAVE_F08_MODULE)
  roundtree_lacks(FORTRAN "no Fortran compiler with MPI's mpi_f08 module was found")
  return()
endif()

set_directory_properties(PROPERTIES COMPILE_OPTIONS "" COMPILE_DEFINITIONS "" INCLUDE_DIRECTORIES "")
add_library(roundtree_fortran SHARED accumulators.f90 roundtree.f90)
if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  target_compile_options(roundtree_fortran PRIVATE -std=f2018 -Wall -Wextra $<$<BOOL:${ROUNDTREE_WERROR}>:-Werror>)
endif()
# By its file, so that a Fortran project that finds this library need not enable C.
target_link_libraries(roundtree_fortran PRIVATE MPI::MPI_Fortran $<TARGET_LINKER_FILE:roundtree_mpi> PUBLIC roundtree)
add_dependencies(roundtree_fortran roundtree_mpi)
target_link_options(roundtree_fortran PRIVATE LINKER:--as-needed)
set(modules ${PROJECT_BINARY_DIR}/fortran)
set_target_properties(roundtree_fortran PROPERTIES OUTPUT_NAME roundtree-fortran EXPORT_NAME fortran
  VERSION ${PROJECT_VERSION} SOVERSION 0 Fortran_MODULE_DIRECTORY ${modules} INSTALL_RPATH $ORIGIN)

install(TARGETS roundtree_fortran EXPORT fortran INCLUDES DESTINATION ${CMAKE_INSTALL_LIBDIR}/roundtree/fortran)
install(DIRECTORY ${modules}/ DESTINATION ${CMAKE_INSTALL_LIBDIR}/roundtree/fortran)
