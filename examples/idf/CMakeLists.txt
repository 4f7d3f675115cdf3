cmake_minimum_required(VERSION 3.21)

list(APPEND EXTRA_COMPONENT_DIRS "${CMAKE_CURRENT_LIST_DIR}/node_modules/espalier/lib/espalier")

include($ENV{IDF_PATH}/tools/cmake/project.cmake)
project(lamp)
