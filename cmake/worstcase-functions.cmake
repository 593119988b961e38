# worstcase_add_plugin(NAME SOURCE...) builds NAME.so, for `worstcase --plugin`.
function(worstcase_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden)
  target_link_libraries(${name} PRIVATE worstcase::plugin worstcase::objectives)
  # Has GCC compile generic targets for float too, wherever they compile for it.
  target_compile_options(${name} PRIVATE
    $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-B${CMAKE_CURRENT_FUNCTION_LIST_DIR}/compiler/>)
  # The plugin's inline functions, Eigen's above all, must bind to its own copies.
  target_link_options(${name} PRIVATE LINKER:-Bsymbolic LINKER:--as-needed)
endfunction()

# worstcase_add_suite(NAME FILE [CORPUS DIR] [OUT DIR] [REPLAY_ONLY] [ARGS ARGUMENT...]) registers a
# CTest test that runs the suite. FILE and CORPUS are relative to the source folder and OUT to the
# build folder; both folders are under the build folder by default. Generator expressions in FILE's
# text are expanded, as in plugin = "$<TARGET_FILE:my_plugin>"; other paths in such a file must be
# absolute too, for the suite then runs from a copy.
function(worstcase_add_suite name file)
  cmake_parse_arguments(PARSE_ARGV 2 arg "REPLAY_ONLY" "CORPUS;OUT" "ARGS")
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "worstcase_add_suite: unexpected arguments: ${arg_UNPARSED_ARGUMENTS}")
  endif()
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name}-suite)
  if(NOT DEFINED arg_CORPUS)
    set(arg_CORPUS ${folder}/corpus)
  endif()
  if(NOT DEFINED arg_OUT)
    set(arg_OUT ${folder}/out)
  endif()
  if(arg_REPLAY_ONLY)
    list(APPEND arg_ARGS --replay-only)
  endif()
  get_filename_component(file "${file}" ABSOLUTE)
  get_filename_component(arg_CORPUS "${arg_CORPUS}" ABSOLUTE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
  file(READ "${file}" text)
  if(text MATCHES "[$]<")
    get_filename_component(copy "${file}" NAME)
    set(copy "${folder}/$<CONFIG>/${copy}")
    file(GENERATE OUTPUT "${copy}" INPUT "${file}")
    set(file "${copy}")
  endif()
  add_test(NAME ${name} COMMAND worstcase::worstcase suite "${file}" --corpus "${arg_CORPUS}"
                                --out "${arg_OUT}" ${arg_ARGS})
  set_tests_properties(${name} PROPERTIES LABELS worstcase)
endfunction()
