# `cmake --install` and CPack. The runtime of built solvers and the scheme library are inside pdec.
include(CMakePackageConfigHelpers)

install(TARGETS pdec DESTINATION bin)
# pdec looks for these beside its own folder, so they do not follow GNUInstallDirs.
foreach(module pdec_mpich pdec_openmpi)
  if(TARGET ${module})
    set_target_properties(${module} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${module} DESTINATION lib/pdec)
  endif()
endforeach()

set(program_from_package ../../../bin/pdec)
configure_file(cmake/pdecConfig.cmake.in installed/pdecConfig.cmake @ONLY)
write_basic_package_version_file(pdecConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/installed/pdecConfig.cmake
  ${PROJECT_BINARY_DIR}/pdecConfigVersion.cmake cmake/pdec_add_solver.cmake
  DESTINATION lib/cmake/pdec)

install(FILES share/pdec.1 DESTINATION share/man/man1)
install(FILES share/completion.bash DESTINATION share/bash-completion/completions RENAME pdec)
install(DIRECTORY share/editors DESTINATION share/pdec)
install(DIRECTORY share/editors/vim/ DESTINATION share/vim/vimfiles)
install(FILES README.md CONTRIBUTING.md DESTINATION share/doc/pdec)
install(DIRECTORY docs examples DESTINATION share/doc/pdec PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The pdec project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Compiler for time-dependent PDEs that proves schemes stable")
set(CPACK_PACKAGE_DESCRIPTION
  "pdec checks a finite difference scheme before it runs, and emits fused,\nvectorized kernels: just in time, or as a C library.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
# Those of Debian 12. dpkg-shlibdeps would require both MPIs, and miss Cairo and the linker.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= 2.36), libstdc++6 (>= 12), libfmt9, libedit2, \
libzstd1, zlib1g, libcairo2, fonts-dejavu-core, gcc, libc6-dev, binutils")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "mpich | openmpi-bin")
include(CPack)
