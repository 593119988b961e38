worstcase_library(reports PUBLIC worstcase::numerics worstcase::formats)
