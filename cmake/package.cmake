include(GNUInstallDirs)

# The program describes its own commands, so the man page and the completion cannot fall behind.
add_custom_command(
  OUTPUT knudsen.1.gz knudsen.bash
  COMMAND knudsen manual > knudsen.1
  COMMAND gzip -9nf knudsen.1
  COMMAND knudsen completion > knudsen.bash
  DEPENDS knudsen)
add_custom_target(manual ALL DEPENDS knudsen.1.gz knudsen.bash)

install(TARGETS knudsen knudsen-guard)
install(FILES ${PROJECT_BINARY_DIR}/knudsen.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/knudsen.bash RENAME knudsen
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md ARCHITECTURE.md CITATION.cff CONTRIBUTING.md TYPE DOC)
# The manual links to these.
foreach(folder app/serve drivers physics/kinetic)
  install(FILES ${folder}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR}/${folder})
endforeach()
install(FILES LICENSE RENAME copyright TYPE DOC)
# These two become part of the binary, so their notices travel with it.
foreach(package libceres-dev libjs-dygraphs)
  install(FILES /usr/share/doc/${package}/copyright RENAME copyright.${package} TYPE DOC OPTIONAL)
endforeach()
install(DIRECTORY docs examples TYPE DOC)
install(DIRECTORY python/knudsen DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The knudsen authors")
set(CPACK_PACKAGE_DESCRIPTION "Runs pressure ramps on a heated-sphere rig, keeps the samples in SQLite,
and fits the accommodation coefficient with its uncertainty.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3, python3-numpy, python3-pandas")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "sqlite3, bash-completion, python3-matplotlib")
include(CPack)
