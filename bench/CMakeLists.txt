# The one place that uses -march=native: it measures the machine that it is built on, and does not ship.
add_executable(cardioid_baseline baseline.cpp)
cardioid_compile(cardioid_baseline)
target_compile_options(cardioid_baseline PRIVATE -O2 -fno-tree-vectorize -ffp-contract=fast)
if(NOT CMAKE_CROSSCOMPILING)
  target_compile_options(cardioid_baseline PRIVATE -march=native)
endif()
