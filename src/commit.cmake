# Sets ROUNDTREE_COMMIT and ROUNDTREE_COMMIT_DATE, which tell builds of one version apart. Both are
# empty if the source came from neither git nor `git archive`, which fills in the next line.
set(commit "$Format:%h %cs$")

find_package(Git QUIET)
if(Git_FOUND AND EXISTS ${PROJECT_SOURCE_DIR}/.git)
  execute_process(COMMAND ${GIT_EXECUTABLE} log -1 "--format=%h %cs" WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(EXISTS ${PROJECT_SOURCE_DIR}/.git/logs/HEAD)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/.git/logs/HEAD)
  endif()
endif()
set(ROUNDTREE_COMMIT "")
set(ROUNDTREE_COMMIT_DATE "")
if(commit MATCHES "^([0-9a-f]+) ([0-9-]+)$")
  set(ROUNDTREE_COMMIT ${CMAKE_MATCH_1})
  set(ROUNDTREE_COMMIT_DATE ${CMAKE_MATCH_2})
endif()
