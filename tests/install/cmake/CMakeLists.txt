# A user's project, which gets matchpool in one of three ways.
cmake_minimum_required(VERSION 3.21)
project(user C)

if(SOURCE)
  add_subdirectory("${SOURCE}" matchpool)
elseif(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(matchpool GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
  FetchContent_MakeAvailable(matchpool)
else()
  find_package(matchpool ${WANTED} CONFIG REQUIRED)
  find_package(matchpool CONFIG REQUIRED) # As a second dependency would.
endif()

add_executable(shared ../c/hello.c)
target_link_libraries(shared PRIVATE matchpool::matchpool)
add_executable(static ../c/hello.c)
target_link_libraries(static PRIVATE matchpool::static)

# The program and the shared library, as one bundle.
set_target_properties(shared PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
install(TARGETS shared DESTINATION bin)
install(IMPORTED_RUNTIME_ARTIFACTS matchpool::matchpool LIBRARY DESTINATION lib RUNTIME DESTINATION bin)
