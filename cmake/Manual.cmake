# The program writes its own man page and shell completions.
function(install_written_by_program file folder)
  set(written ${PROJECT_BINARY_DIR}/manual/${file})
  add_custom_command(
    OUTPUT ${written}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/manual
    COMMAND cardioid_cli ${ARGN} > ${written}
    DEPENDS cardioid_cli)
  add_custom_target(manual_${file} ALL DEPENDS ${written})
  # Optional, since a build of the program alone leaves them out.
  install(FILES ${written} DESTINATION ${folder} OPTIONAL)
endfunction()

install_written_by_program(cardioid.1 ${CMAKE_INSTALL_MANDIR}/man1 --manual)
install_written_by_program(cardioid ${CMAKE_INSTALL_DATADIR}/bash-completion/completions --completions bash)
install_written_by_program(_cardioid ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions --completions zsh)
install_written_by_program(cardioid.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d --completions fish)
