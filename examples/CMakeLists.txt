# Every C and C++ example here and in library-faults/ is a plugin, built as examples/NAME.so.
file(GLOB sources CONFIGURE_DEPENDS *.cpp *.c library-faults/*.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  worstcase_add_plugin(example_${name} ${source})
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
  if(name MATCHES "^lapack_")
    target_link_libraries(example_${name} PRIVATE ${WORSTCASE_LAPACKE} ${WORSTCASE_OPENBLAS})
  endif()
endforeach()

add_executable(hunt_from_cpp library/hunt_from_cpp.cpp)
target_link_libraries(hunt_from_cpp PRIVATE worstcase::harness worstcase::targets)
