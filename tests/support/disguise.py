"""What a student might do to copied code so that it looks like their own."""

import ast


def renamed(source):
    """New local names and layout, and other comments."""
    tree = ast.parse(source)
    for function in [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]:
        names = [node for node in ast.walk(function) if isinstance(node, ast.Name)]
        arguments = [node for node in ast.walk(function) if isinstance(node, ast.arg)]
        own = {node.id for node in names if isinstance(node.ctx, ast.Store)}
        own |= {node.arg for node in arguments}
        for node in names:
            node.id += "_2" * (node.id in own)
        for node in arguments:
            node.arg += "_2"
    return f"# my own work\n{ast.unparse(tree)}"


def padded(source):
    """Renamed, with a needless statement, a print, and each result named before it is returned."""

    class Padder(ast.NodeTransformer):
        def visit_Return(self, node):
            value = ast.unparse(node.value) if node.value else "None"
            return ast.parse(f"done = True\nresult = ({value})\nprint(done)\nreturn result").body

    return renamed(ast.unparse(Padder().visit(ast.parse(source))))


def swapped(source):
    """Padded, with the operands of every product changed round."""
    tree = ast.parse(padded(source))
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
            node.left, node.right = node.right, node.left
    return ast.unparse(tree)


DISGUISES = {"verbatim": str, "renamed": renamed, "padded": padded, "swapped": swapped}
