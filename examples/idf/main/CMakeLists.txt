idf_component_register(SRCS main.board.cpp)
