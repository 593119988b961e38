worstcase_library(formats PUBLIC worstcase::numerics PRIVATE ${WORSTCASE_Z} ${CMAKE_DL_LIBS})
worstcase_compile_by_folder(worstcase_formats)
set_source_files_properties(src/matrices/mat.cpp src/matrices/mat_layout.cpp PROPERTIES
  SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "WORSTCASE_MATIO_NAME=\"libmatio.so.${WORSTCASE_MATIO_ABI}\"")
