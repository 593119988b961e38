worstcase_library(formats PUBLIC worstcase::numerics PRIVATE ${WORSTCASE_MATIO} ${WORSTCASE_Z})
