worstcase_library(optimizers PUBLIC worstcase::numerics PRIVATE ${WORSTCASE_NLOPT})
