cmake_minimum_required(VERSION 3.21)
project(kettle C)

set(MIDLC_DIR "${CMAKE_CURRENT_SOURCE_DIR}/../.." CACHE PATH "The folder of the midlc package")
include("${MIDLC_DIR}/cmake/Midlc.cmake")

add_executable(kettle main.c)
midlc_add_idl(kettle kettle.idl units.idl)
