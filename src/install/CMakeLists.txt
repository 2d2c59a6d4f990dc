# Every installed file finds the others by a relative path, so a prefix can be moved.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/roundtree)
set(pkgconfig_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
set(modulefile_dir ${CMAKE_INSTALL_DATADIR}/modulefiles/roundtree)
set(headers ${CMAKE_INSTALL_INCLUDEDIR})
file(RELATIVE_PATH pkgconfig_to_prefix /prefix/${pkgconfig_dir} /prefix)
file(RELATIVE_PATH modulefile_to_prefix /prefix/${modulefile_dir} /prefix)

function(roundtree_install_program target name)
  install(TARGETS ${target})
  install(FILES ${PROJECT_SOURCE_DIR}/docs/man/${name}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES completion.sh DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ${name})
endfunction()

function(roundtree_install_pkgconfig library description requires)
  configure_file(roundtree.pc.in ${library}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${library}.pc DESTINATION ${pkgconfig_dir})
endfunction()

function(roundtree_install_fortran requires)
  set(headers ${CMAKE_INSTALL_LIBDIR}/roundtree/fortran)
  if(TARGET roundtree_fortran)
    roundtree_install_pkgconfig(roundtree-fortran "Exact global sums; compile with mpifort" ${requires})
    install(EXPORT fortran NAMESPACE roundtree:: DESTINATION ${package_dir})
  endif()
endfunction()

configure_package_config_file(roundtreeConfig.cmake.in roundtreeConfig.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(roundtreeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/roundtreeConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/roundtreeConfigVersion.cmake DESTINATION ${package_dir})

if(ROUNDTREE_SUMS_ONLY)
  set(system_libraries " -lm -lpthread -ldl")
  roundtree_install_pkgconfig(roundtree-sums "Exact global sums; compile with mpicc" "")
  roundtree_install_fortran(roundtree-sums)
  install(TARGETS roundtree_sums EXPORT mpi INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT mpi NAMESPACE roundtree:: DESTINATION ${package_dir})
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE
          FILES_MATCHING REGEX "/(accumulator|exact|format|kernel|mpi|status|sums|terms|tree).h$")
  return()
endif()

roundtree_install_program(roundtree_program roundtree)
roundtree_install_pkgconfig(roundtree "Reduction trees, exact sums and their rounding error" "")
install(TARGETS roundtree EXPORT core INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT core NAMESPACE roundtree:: DESTINATION ${package_dir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE REGEX "/(mpi|sums).h$" EXCLUDE)

if(ROUNDTREE_MPI AND NOT ROUNDTREE_SIMGRID)
  roundtree_install_program(roundtree-mpi roundtree-mpi)
  roundtree_install_pkgconfig(roundtree-mpi "Exact global sums, and allreduces with a known order; compile with mpicc" roundtree)
  install(TARGETS roundtree_mpi roundtree_sums roundtree-audit EXPORT mpi INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(TARGETS roundtree-audit-recorder roundtree-audit-tools DESTINATION ${CMAKE_INSTALL_LIBDIR}/roundtree)
  install(EXPORT mpi NAMESPACE roundtree:: DESTINATION ${package_dir})
  install(FILES ${PROJECT_SOURCE_DIR}/include/roundtree/mpi.h ${PROJECT_SOURCE_DIR}/include/roundtree/sums.h
          DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/roundtree)
endif()

roundtree_install_fortran(roundtree-mpi)

configure_file(modulefile.in modulefile @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/modulefile DESTINATION ${modulefile_dir} RENAME ${PROJECT_VERSION})
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC PATTERN man EXCLUDE PATTERN *.sh EXCLUDE PATTERN keys.c EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/job_scripts TYPE DOC FILES_MATCHING PATTERN slurm_* PATTERN pbs_*)
