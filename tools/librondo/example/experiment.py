"""What do anchored pointers save as a list outgrows the data cache?"""

import json
from ctypes import CDLL, c_bool, c_char_p, c_uint, c_uint64, c_void_p, create_string_buffer
from typing import Any

lib = CDLL("librondo.so.1")
for name, result, arguments in [
    ("program_new", c_void_p, [c_char_p]),
    ("program_add_file", c_bool, [c_void_p, c_char_p, c_char_p]),
    ("program_define", c_bool, [c_void_p, c_char_p, c_char_p, c_char_p]),
    ("compile", c_void_p, [c_void_p, c_uint, c_char_p]),
    ("config_new", c_void_p, [c_char_p]),
    ("config_read", c_bool, [c_void_p, c_char_p, c_char_p]),
    ("config_set", c_bool, [c_void_p, c_char_p, c_char_p, c_char_p]),
    ("machine_new", c_void_p, [c_void_p, c_void_p, c_char_p]),
    ("run", c_uint, [c_void_p, c_uint64]),
    ("statistics", c_char_p, [c_void_p, c_char_p]),
    *[(f"{kind}_free", None, [c_void_p]) for kind in ("program", "image", "config", "machine")],
]:
    function = getattr(lib, f"rondo_{name}")
    function.restype, function.argtypes = result, arguments


def call(name: str, *arguments: Any) -> Any:
    """Calls a function whose last argument is a RondoError, and raises its message."""
    error = create_string_buffer(512)
    result = getattr(lib, f"rondo_{name}")(*arguments, error)
    if not result:
        raise RuntimeError(error.value.decode(errors="replace"))
    return result


def measure(image: int, rc: str) -> Any:
    config = call("config_new")
    call("config_read", config, b"small.ini")
    call("config_set", config, b"rc", rc.encode())
    machine = call("machine_new", image, config)
    lib.rondo_run(machine, 10**9)
    statistics = json.loads(call("statistics", machine))
    lib.rondo_machine_free(machine)
    lib.rondo_config_free(config)
    return statistics


program = call("program_new")
call("program_add_file", program, b"twice.lisp")
print("size,rc,status,cycles,count_updates,leaked")
for size in (100, 10000):
    call("program_define", program, b"+size+", str(size).encode())
    image = call("compile", program, 0)
    for rc in ("classic", "anchored"):
        run = measure(image, rc)
        heap = run["heap"]
        print(
            size, rc, run["status"], run["cycles"], heap["count_updates"], heap["leaked"], sep=","
        )
    lib.rondo_image_free(image)
lib.rondo_program_free(program)
