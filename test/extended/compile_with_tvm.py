"""Compiles an ONNX file to a shared library, as docs/runtimes.md tells users to."""

import sys

import onnx
import tvm
from tvm.relax.frontend.onnx import from_onnx

source, library = sys.argv[1:]
module = from_onnx(onnx.load(source))
tvm.compile(module, target="llvm").export_library(library)
