# The compiler settings for each of the project's own targets.
function(cardioid_compile target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  # Multiply-adds fuse only where the source says so, or a sample's result could depend on the loop that it ran in.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow -Wno-psabi)
  # GCC 12 sees overlapping copies in std::string that are not there (its bug 105329).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(CARDIOID_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(CARDIOID_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${CARDIOID_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=${CARDIOID_SANITIZE})
  endif()
endfunction()
