"""Which names a cell sets, and which it needs."""

import ast
import symtable


def names_of(source):
    """The global names that a cell sets, and those whose value may come from another cell."""
    table = symtable.symtable(ast.unparse(AsGenerators().visit(ast.parse(source))), "cell", "exec")
    own = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    borrowed = {s.get_name() for s in table.get_symbols() if s.is_referenced()} - own
    for scope in table.get_children():
        outlives_cell = scope.get_name() not in ("genexpr", "lambda")
        borrowed |= globals_in(scope) - (set() if outlives_cell else own)
    return own, borrowed


def globals_in(scope):
    here = {symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global()}
    return here.union(*map(globals_in, scope.get_children()))


class AsGenerators(ast.NodeTransformer):
    """From Python 3.12, a comprehension's variables would pass for the cell's own."""

    def visit_ListComp(self, node):
        self.generic_visit(node)
        parts = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        return ast.GeneratorExp(ast.Tuple(parts, ast.Load()), node.generators)

    visit_SetComp = visit_DictComp = visit_ListComp
