cmake_minimum_required(VERSION 3.18)
project(transversal LANGUAGES CXX)

option(TRANSVERSAL_WERROR "Treat the kernel's warnings as errors" OFF)
option(TRANSVERSAL_SANITIZE "Build the kernel with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS solver/kernel/*.cpp)
nanobind_add_module(_kernel NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
target_compile_options(_kernel PRIVATE -Wall -Wextra)
set_source_files_properties(solver/kernel/module.cpp solver/kernel/symmetry/bindings.cpp PROPERTIES
  COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
target_precompile_headers(_kernel PRIVATE solver/kernel/store.hpp)

if(TRANSVERSAL_WERROR)
  target_compile_options(_kernel PRIVATE -Werror)
endif()
if(TRANSVERSAL_SANITIZE)
  set(checks -fsanitize=address,undefined -fno-sanitize-recover=all)
  # Searches that take turns copy their stacks, which the sanitizer would take for an overflow.
  target_compile_options(_kernel PRIVATE ${checks} --param=asan-stack=0 -O1 -g -D_GLIBCXX_ASSERTIONS)
  target_link_options(_kernel PRIVATE ${checks})
endif()

install(TARGETS _kernel LIBRARY DESTINATION transversal)
install(DIRECTORY gap_lib DESTINATION transversal)
