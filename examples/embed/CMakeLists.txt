cmake_minimum_required(VERSION 3.21)
project(calibrate C)

find_package(pdec REQUIRED)
pdec_add_solver(heston heston.pde)

add_executable(calibrate calibrate.c)
target_link_libraries(calibrate PRIVATE heston m)
