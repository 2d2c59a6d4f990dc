# Finds every dependency, and names all that are missing in one message.
set(missing "")

# Defines the target deps::NAME from a header and, unless it is "", a library.
function(roundtree_find name header library package)
  find_path(${name}_INCLUDE_DIR ${header} HINTS ENV CPATH ENV C_INCLUDE_PATH)
  if(library)
    find_library(${name}_LIBRARY ${library} HINTS ENV LIBRARY_PATH ENV LD_LIBRARY_PATH)
  endif()
  if(NOT ${name}_INCLUDE_DIR OR (library AND NOT ${name}_LIBRARY))
    set(missing "${missing}\n  ${name} (${header}; Debian package ${package})" PARENT_SCOPE)
    return()
  endif()
  add_library(deps::${name} INTERFACE IMPORTED)
  target_include_directories(deps::${name} INTERFACE ${${name}_INCLUDE_DIR})
  target_link_libraries(deps::${name} INTERFACE ${${name}_LIBRARY})
endfunction()

roundtree_find(Jansson jansson.h jansson libjansson-dev)
roundtree_find(zlib zlib.h z zlib1g-dev)
roundtree_find(Random123 Random123/threefry.h "" librandom123-dev)
roundtree_find(libdw elfutils/libdwfl.h dw libdw-dev)
find_package(OpenMP COMPONENTS C)

if(ROUNDTREE_SIMGRID)
  roundtree_find(SimGrid smpi/mpi.h simgrid libsimgrid-dev)
elseif(ROUNDTREE_MPI)
  roundtree_find(hwloc hwloc.h hwloc libhwloc-dev)
  find_package(MPI COMPONENTS C)
  if(NOT MPI_C_FOUND)
    string(APPEND missing "\n  MPI (mpicc; Debian packages libopenmpi-dev and openmpi-bin;"
                          " -DROUNDTREE_MPI=OFF builds the rest without it)")
  else()
    include(CheckSymbolExists)
    set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_C)
    check_symbol_exists(OPEN_MPI mpi.h ROUNDTREE_HAS_OPEN_MPI)
    unset(CMAKE_REQUIRED_LIBRARIES)
  endif()
endif()

if(ROUNDTREE_TESTS)
  roundtree_find(cmocka cmocka.h cmocka libcmocka-dev)
  roundtree_find(MPFR mpfr.h mpfr libmpfr-dev)
endif()

if(missing)
  message(FATAL_ERROR "roundtree cannot be built without:${missing}\n"
                      "Install these, load their modules, or add their prefixes to CMAKE_PREFIX_PATH.")
endif()
