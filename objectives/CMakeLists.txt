worstcase_library(objectives PUBLIC worstcase::numerics)
