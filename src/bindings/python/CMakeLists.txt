find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  roundtree_lacks(PYTHON "no Python 3.9 or later was found")
  return()
endif()

set(site lib/python${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR})
set(ROUNDTREE_PYTHON_DIR ${site}/site-packages CACHE INTERNAL "")
file(RELATIVE_PATH to_libraries /prefix/${ROUNDTREE_PYTHON_DIR}/roundtree /prefix/${CMAKE_INSTALL_LIBDIR})
if(NOT ROUNDTREE_MPI)
  set(mpi none)
elseif(ROUNDTREE_HAS_OPEN_MPI)
  set(mpi "Open MPI")
else()
  set(mpi MPICH)
endif()

if(SKBUILD) # pip puts the whole prefix inside the package; see pyproject.toml
  set(to_libraries prefix/${CMAKE_INSTALL_LIBDIR})
endif()
set(parts all)
if(ROUNDTREE_SUMS_ONLY)
  set(parts sums)
endif()
file(RELATIVE_PATH to_programs /${CMAKE_INSTALL_LIBDIR} /${CMAKE_INSTALL_BINDIR})
add_custom_target(roundtree_python) # by which packages.cmake knows that there is a package

# The package's way to the engine and the reports of `analyze`. It links no MPI.
if(NOT ROUNDTREE_SUMS_ONLY)
  set(engine examination extract_probe observe patterns recover size_map)
  list(TRANSFORM engine REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/src/recover/\\1.c")
  add_library(roundtree-python MODULE ../../foreign/documents.c ../../foreign/foreign_runner.c ${engine})
  target_link_libraries(roundtree-python PRIVATE rt_report)
  target_link_options(roundtree-python PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed LINKER:-z,defs)
  set_target_properties(roundtree-python PROPERTIES SUFFIX .so.0 LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/roundtree)
  install(TARGETS roundtree-python DESTINATION ${CMAKE_INSTALL_LIBDIR}/roundtree)
endif()

# The build tree has the package too, at the same place as a prefix.
set(package ${PROJECT_BINARY_DIR}/${ROUNDTREE_PYTHON_DIR}/roundtree)
file(GLOB sources CONFIGURE_DEPENDS roundtree/*.py roundtree/py.typed)
file(REMOVE_RECURSE ${package}) # so that no module of an earlier build stays
file(MAKE_DIRECTORY ${package})
foreach(source ${sources})
  configure_file(${source} ${package}/ COPYONLY)
endforeach()
file(WRITE ${package}/build.json "{\"libraries\": \"${to_libraries}\", \"programs\": \"${to_libraries}/${to_programs}\", "
                                 "\"mpi\": \"${mpi}\", \"parts\": \"${parts}\"}\n")
if(SKBUILD)
  install(FILES ${package}/build.json DESTINATION ${SKBUILD_PLATLIB_DIR}/roundtree)
  return()
endif()

# Under the system's own prefixes, Debian's Python looks in other folders of the same depth. /usr, where the .deb
# goes too, is that Python's alone, whichever one the build found.
if(EXISTS /etc/debian_version)
  set(on_debian ON)
  if(Python3_EXECUTABLE MATCHES "^(/usr)?/bin/")
    set(is_debians ON)
  endif()
endif()
install(CODE "
  set(site ${ROUNDTREE_PYTHON_DIR})
  if(\"${on_debian}\" STREQUAL ON AND CMAKE_INSTALL_PREFIX MATCHES \"^(.*/_CPack_Packages/.*)?/usr/?$\")
    set(site lib/python3/dist-packages)
  elseif(\"${is_debians}\" STREQUAL ON AND CMAKE_INSTALL_PREFIX MATCHES ^/usr/local/?$)
    set(site ${site}/dist-packages)
  endif()
  file(INSTALL \"${package}\" DESTINATION \"\${CMAKE_INSTALL_PREFIX}/\${site}\" PATTERN __pycache__ EXCLUDE)")
