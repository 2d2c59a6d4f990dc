# Each binding is built if its language is found. ON insists on it, and OFF leaves it out.
set(ROUNDTREE_FORTRAN AUTO CACHE STRING "Build the Fortran module: AUTO, ON or OFF")
set(ROUNDTREE_PYTHON AUTO CACHE STRING "Install the Python package: AUTO, ON or OFF")

function(roundtree_lacks language reason)
  if(NOT ROUNDTREE_${language} STREQUAL AUTO)
    message(FATAL_ERROR "ROUNDTREE_${language} is on, but ${reason}")
  endif()
  message(STATUS "No ${language} binding: ${reason}")
endfunction()

if(ROUNDTREE_FORTRAN AND ROUNDTREE_MPI)
  add_subdirectory(fortran)
endif()
# Python needs shared libraries, and has no use for a package that is not installed.
if(ROUNDTREE_PYTHON AND ROUNDTREE_INSTALL AND (SKBUILD OR NOT ROUNDTREE_SUMS_ONLY))
  add_subdirectory(python)
endif()
