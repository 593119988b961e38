worstcase_library(catalogue
  PRIVATE worstcase::plugin worstcase::objectives worstcase::formats OWN_HEADERS <Eigen/Dense>)

# Targets register themselves, so a link must keep the whole archive.
add_library(worstcase_targets INTERFACE)
add_library(worstcase::targets ALIAS worstcase_targets)
set_target_properties(worstcase_targets PROPERTIES EXPORT_NAME targets)
target_link_libraries(worstcase_targets INTERFACE
  "$<LINK_LIBRARY:WHOLE_ARCHIVE,worstcase::catalogue>")
install(TARGETS worstcase_targets EXPORT worstcase)
