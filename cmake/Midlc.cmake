# Adds IDL to a target. Needs CMake 3.21. See docs/build-systems.md.
#
#   midlc_add_idl(<target> <file>...
#                 [EMIT header|iid|proxy|client|server|tlb|winmd|json ...]   default: header iid
#                 [OUTPUT_DIRECTORY <dir>]                             default: <binary dir>/<target>_idl
#                 [INCLUDE_DIRECTORIES <dir>...] [DEFINITIONS <name[=value]>...] [OPTIONS <switch>...])
#
# Call it in the directory that makes the target.
include_guard(GLOBAL)
cmake_policy(VERSION 3.21...3.25)

find_program(MIDLC_NODE NAMES node nodejs REQUIRED NO_CMAKE_FIND_ROOT_PATH DOC "Node.js, which runs midlc")

function(midlc_add_idl target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "OUTPUT_DIRECTORY" "EMIT;INCLUDE_DIRECTORIES;DEFINITIONS;OPTIONS")
  if(NOT arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "midlc_add_idl(${target}) names no IDL file")
  endif()
  if(NOT arg_EMIT)
    set(arg_EMIT header iid)
  endif()
  if(NOT arg_OUTPUT_DIRECTORY)
    set(arg_OUTPUT_DIRECTORY "${target}_idl")
  endif()
  get_filename_component(out "${arg_OUTPUT_DIRECTORY}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")

  if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    set(switches /env win32)
  elseif("${CMAKE_C_COMPILER_ARCHITECTURE_ID}${CMAKE_CXX_COMPILER_ARCHITECTURE_ID}" MATCHES "ARM64"
      OR (NOT MSVC AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$"))
    set(switches /env arm64)
  else()
    set(switches /env x64)
  endif()
  foreach(dir IN LISTS arg_INCLUDE_DIRECTORIES)
    get_filename_component(dir "${dir}" ABSOLUTE)
    list(APPEND switches /I "${dir}")
  endforeach()
  foreach(definition IN LISTS arg_DEFINITIONS)
    list(APPEND switches /D "${definition}")
  endforeach()

  set(suffix_header .h)
  set(suffix_iid _i.c)
  set(suffix_proxy _p.c)
  set(suffix_client _c.c)
  set(suffix_server _s.c)
  set(suffix_tlb .tlb)
  set(suffix_winmd .winmd)
  set(suffix_json .json)
  set(inputs "")
  set(outputs "")
  foreach(file IN LISTS arg_UNPARSED_ARGUMENTS)
    get_filename_component(file "${file}" ABSOLUTE)
    get_filename_component(stem "${file}" NAME_WLE)
    list(APPEND inputs "${file}")
    foreach(kind IN LISTS arg_EMIT)
      if(NOT DEFINED suffix_${kind})
        message(FATAL_ERROR "midlc_add_idl(${target}): there is no output '${kind}'")
      endif()
      list(APPEND outputs "${out}/${stem}${suffix_${kind}}")
    endforeach()
  endforeach()
  if("proxy" IN_LIST arg_EMIT)
    list(APPEND arg_EMIT dlldata)
    list(APPEND outputs "${out}/dlldata.c")
  endif()
  list(JOIN arg_EMIT "," emit)
  list(GET outputs 0 first)

  # midlc writes only what an input calls for, but the build expects every output: the rest stay empty.
  # Removing them first also keeps a file that is gone out of dlldata.c.
  add_custom_command(
    OUTPUT ${outputs}
    COMMAND "${CMAKE_COMMAND}" -E rm -f ${outputs}
    COMMAND "${MIDLC_NODE}" "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../bin/midlc.js" ${switches} ${arg_OPTIONS}
            --emit "${emit}" --depfile "${first}.d" /out "${out}" -- ${inputs}
    COMMAND "${CMAKE_COMMAND}" -E touch ${outputs}
    DEPENDS ${inputs}
    DEPFILE "${first}.d"
    COMMENT "Compiling the IDL of ${target}"
    VERBATIM)
  target_sources(${target} PRIVATE ${outputs})
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${out}>")
endfunction()
