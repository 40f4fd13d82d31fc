"""Compiles the files given with slang, a second front end. Any error or warning gives status 1."""

import sys

from pyslang import DiagnosticEngine
from pyslang.ast import Compilation
from pyslang.syntax import SyntaxTree

compilation = Compilation()
for path in sys.argv[1:]:
    compilation.addSyntaxTree(SyntaxTree.fromFile(path))
diagnostics = compilation.getAllDiagnostics()
print(DiagnosticEngine.reportAll(compilation.sourceManager, diagnostics), file=sys.stderr)
sys.exit(len(diagnostics) > 0)
