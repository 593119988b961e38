# worstcase_add_plugin(NAME SOURCE...) builds NAME.so, for `worstcase --plugin`.
function(worstcase_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden)
  target_link_libraries(${name} PRIVATE worstcase::plugin worstcase::objectives)
  # The plugin's inline functions, Eigen's above all, must bind to its own copies.
  target_link_options(${name} PRIVATE LINKER:-Bsymbolic LINKER:--as-needed)
endfunction()
