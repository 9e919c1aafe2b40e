"""declare.py HEADER MODULE: writes the Python module that tells cffi the header's types and functions."""

import re
import sys
from pathlib import Path

import cffi

header = Path(sys.argv[1]).read_text(encoding="utf-8")
# cffi has no preprocessor.
header = re.sub(r"^#ifdef __cplusplus.*?^#endif.*?$", "", header, flags=re.DOTALL | re.MULTILINE)
header = re.sub(r"^#.*", "", header.replace("\\\n", ""), flags=re.MULTILINE)

builder = cffi.FFI()
builder.cdef(header)
builder.set_source("matchpool._declarations", None)
builder.emit_python_code(sys.argv[2])
