cmake_minimum_required(VERSION 3.20)
project(sensor LANGUAGES C)

find_package(rondo 1 REQUIRED)

add_executable(sensor sensor.c)
target_link_libraries(sensor PRIVATE rondo::rondo)

add_executable(sensor_static sensor.c)
target_link_libraries(sensor_static PRIVATE rondo::static)
