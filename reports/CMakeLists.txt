worstcase_library(reports PUBLIC worstcase::numerics worstcase::formats)
worstcase_compile_by_folder(worstcase_reports)

# Pages are self-contained, so their style sheet and script are compiled in.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/html/page.css src/html/page.js)
file(READ src/html/page.css page_style)
file(READ src/html/page.js page_script)
configure_file(src/html/assets.hpp.in generated/html/assets.hpp @ONLY)
target_include_directories(worstcase_reports PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
