# For add_subdirectory and FetchContent: gives matchpool::matchpool and matchpool::static, which cargo builds.
# To install the library, use `make install`.
cmake_minimum_required(VERSION 3.16...3.25)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(matchpool VERSION ${version} LANGUAGES C)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)

option(MATCHPOOL_LP "Include the LP solver, which the prober's forecasts and the lease bound need" ON)
set(MATCHPOOL_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
find_program(MATCHPOOL_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT MATCHPOOL_CARGO)
  message(FATAL_ERROR "matchpool is built by cargo, which was not found. Install Rust, or set MATCHPOOL_CARGO.")
endif()

set(features "")
if(NOT MATCHPOOL_LP)
  set(features --no-default-features)
endif()

set(out "${PROJECT_BINARY_DIR}/lib")
if(APPLE)
  set(soname "@rpath/libmatchpool.${PROJECT_VERSION_MAJOR}.dylib")
  set(shared "${out}/libmatchpool.${PROJECT_VERSION}.dylib")
else()
  set(soname "libmatchpool.so.${PROJECT_VERSION_MAJOR}")
  set(shared "${out}/libmatchpool.so.${PROJECT_VERSION}")
endif()

# It runs in every build, since only cargo knows what is stale. The libraries are left alone if nothing is.
add_custom_target(matchpool_libraries
  COMMAND "${CMAKE_COMMAND}" -E env "CARGO=${MATCHPOOL_CARGO}" "CC=${CMAKE_C_COMPILER}" "AR=${CMAKE_AR}"
          "LD=${CMAKE_LINKER}" "OBJCOPY=${CMAKE_OBJCOPY}"
          sh "${PROJECT_SOURCE_DIR}/packaging/build-libraries.sh" "${MATCHPOOL_CARGO_TARGET_DIR}" "${out}"
          "${PROJECT_VERSION}" ${features}
  BYPRODUCTS "${shared}" "${out}/libmatchpool.a"
  USES_TERMINAL VERBATIM)

file(READ packaging/system-libraries system_libraries)
separate_arguments(system_libraries UNIX_COMMAND "${system_libraries}")

add_library(matchpool::matchpool SHARED IMPORTED GLOBAL)
set_target_properties(matchpool::matchpool PROPERTIES IMPORTED_LOCATION "${shared}" IMPORTED_SONAME "${soname}")

add_library(matchpool::static STATIC IMPORTED GLOBAL)
set_target_properties(matchpool::static PROPERTIES
  IMPORTED_LOCATION "${out}/libmatchpool.a"
  INTERFACE_LINK_LIBRARIES "${system_libraries}")

foreach(target matchpool::matchpool matchpool::static)
  target_include_directories(${target} INTERFACE "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(${target} matchpool_libraries)
endforeach()
