add_library(worstcase_plugin INTERFACE)
add_library(worstcase::plugin ALIAS worstcase_plugin)
set_target_properties(worstcase_plugin PROPERTIES EXPORT_NAME plugin)
target_include_directories(worstcase_plugin INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(worstcase_plugin INTERFACE worstcase::numerics)
target_compile_options(worstcase_plugin INTERFACE -ffp-contract=off)
install(TARGETS worstcase_plugin EXPORT worstcase)
worstcase_install_headers()
