# For add_subdirectory and FetchContent: gives matchpool::matchpool and matchpool::static, which cargo builds.
# To install the library, use `make install`.
cmake_minimum_required(VERSION 3.16...3.25)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(matchpool VERSION ${version} LANGUAGES C)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)

option(MATCHPOOL_LP "Include the LP solver, which the prober's forecasts and the lease bound need" ON)
set(MATCHPOOL_CARGO_TARGET "$ENV{CARGO_BUILD_TARGET}" CACHE STRING "Rust's name for the platform, if it is another")
set(MATCHPOOL_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
find_program(MATCHPOOL_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT MATCHPOOL_CARGO)
  message(FATAL_ERROR "matchpool is built by cargo, which was not found. Install Rust, or set MATCHPOOL_CARGO.")
endif()

set(features "")
if(NOT MATCHPOOL_LP)
  set(features --no-default-features)
endif()

set(triple "${MATCHPOOL_CARGO_TARGET}")
if(NOT triple AND WIN32 AND CMAKE_SIZEOF_VOID_P EQUAL 8 AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(AMD64|x86_64)?$"
   AND NOT CMAKE_C_COMPILER_ARCHITECTURE_ID MATCHES "ARM")
  # Cargo's default may be for the other compiler.
  if(MINGW)
    set(triple x86_64-pc-windows-gnu)
  else()
    set(triple x86_64-pc-windows-msvc)
  endif()
elseif(NOT triple AND (WIN32 OR CMAKE_CROSSCOMPILING))
  message(FATAL_ERROR "Set MATCHPOOL_CARGO_TARGET to Rust's name for the platform, such as aarch64-unknown-linux-gnu.")
endif()

add_library(matchpool::matchpool SHARED IMPORTED GLOBAL)
if(WIN32)
  # There may be no shell, and cargo's files serve as they are.
  set(out "${MATCHPOOL_CARGO_TARGET_DIR}/${triple}/release")
  set(shared "${out}/matchpool.dll")
  if(MINGW)
    set(system mingw)
    set(static "${out}/libmatchpool.a")
    set(import_library "${out}/libmatchpool.dll.a")
  else()
    set(system msvc)
    set(static "${out}/matchpool.lib")
    set(import_library "${out}/matchpool.dll.lib")
  endif()
  set_target_properties(matchpool::matchpool PROPERTIES IMPORTED_IMPLIB "${import_library}")
  set(build "${MATCHPOOL_CARGO}" build --release --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml"
            --target-dir "${MATCHPOOL_CARGO_TARGET_DIR}" --target "${triple}")
else()
  set(out "${PROJECT_BINARY_DIR}/lib")
  set(static "${out}/libmatchpool.a")
  set(import_library "")
  if(APPLE)
    set(system macos)
    set(soname "@rpath/libmatchpool.${PROJECT_VERSION_MAJOR}.dylib")
    set(shared "${out}/libmatchpool.${PROJECT_VERSION}.dylib")
  else()
    set(system elf)
    if(triple MATCHES "-musl")
      set(system musl)
    endif()
    set(soname "libmatchpool.so.${PROJECT_VERSION_MAJOR}")
    set(shared "${out}/libmatchpool.so.${PROJECT_VERSION}")
  endif()
  set_target_properties(matchpool::matchpool PROPERTIES IMPORTED_SONAME "${soname}")
  set(build "${CMAKE_COMMAND}" -E env "CARGO=${MATCHPOOL_CARGO}" "CARGO_BUILD_TARGET=${triple}"
            "CC=${CMAKE_C_COMPILER}" "AR=${CMAKE_AR}" "LD=${CMAKE_LINKER}" "OBJCOPY=${CMAKE_OBJCOPY}"
            sh "${PROJECT_SOURCE_DIR}/packaging/build-libraries.sh" "${MATCHPOOL_CARGO_TARGET_DIR}" "${out}"
            "${PROJECT_VERSION}")
endif()
set_target_properties(matchpool::matchpool PROPERTIES IMPORTED_LOCATION "${shared}")

# It runs in every build, since only cargo knows what is stale. The libraries are left alone if nothing is.
add_custom_target(matchpool_libraries
  COMMAND ${build} ${features}
  BYPRODUCTS "${shared}" "${static}" ${import_library}
  USES_TERMINAL VERBATIM)

file(STRINGS packaging/system-libraries system_libraries REGEX "^${system}: ")
string(REPLACE "${system}: " "" system_libraries "${system_libraries}")
separate_arguments(system_libraries UNIX_COMMAND "${system_libraries}")

add_library(matchpool::static STATIC IMPORTED GLOBAL)
set_target_properties(matchpool::static PROPERTIES
  IMPORTED_LOCATION "${static}"
  INTERFACE_LINK_LIBRARIES "${system_libraries}")

foreach(target matchpool::matchpool matchpool::static)
  target_include_directories(${target} INTERFACE "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(${target} matchpool_libraries)
endforeach()
