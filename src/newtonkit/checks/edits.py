"""The small changes to a line of Python that would undo a slip, each with the name of that slip."""

import ast
from collections.abc import Iterator, Sequence
from typing import Any

# Where two kinds of change would each mend a line, the earlier is the likelier slip. The piece of
# code that is changed takes the place of the braces.
SLIPS = (
    IN_PLACE := "An array is changed in place while another name still needs its old value",
    INTEGERS := "An array of integers drops fractions, and one of floats drops imaginary parts",
    MODULUS := "`{}` takes a modulus or a conjugate, which loses the imaginary part",
    OVERWRITES := "`=` overwrites a value, where it should be added to",
    OUTER := "`{}` should be an outer product, which `.T` does not make of a 1-D array",
    BROADCAST := "`{}` has a second dimension, and so is broadcast against a 1-D array",
    ENTRYWISE := "`{}` works entry by entry, where the matrix operation is needed",
    SIGN := "A sign is wrong",
    STRAY_TRANSPOSE := "`{}` should not be transposed",
    TRANSPOSE := "The rows and the columns of `{}` are mixed up",
    BRACKETS := "In `{}`, brackets are missing or group the wrong things",
    ORDER := "The parts of `{}` are in the wrong order",
    COMPARISON := "The condition `{}` is not quite the right one",
    FUNCTION := "`{}` calls the wrong function",
    SIZE := "`{}` needs an absolute value of its own",
    STRAY_SIZE := "`{}` should not be an absolute value",
    POWER := "The power of `{}` is wrong",
    OPERATOR := "An operator in `{}` is wrong",
    AXIS := "`{}` runs along the wrong axis",
    NUMBER := "The number {} is wrong",
    TWO := "`{}` is off by a factor of 2",
    COUNT := "A count in `{}` is off by one",
    EXTRA := "`{}` has a term, a factor or a call too many",
    VARIABLE
    := "`{}` is not the right quantity: it was worked out wrongly, or another belongs here",
    LACKING := "A factor or a term is missing",
)
OPERATORS: dict[type, dict[type, str]] = {
    ast.Add: {ast.Sub: SIGN, ast.Mult: OPERATOR},
    ast.Sub: {ast.Add: SIGN},
    ast.Mult: {ast.MatMult: ENTRYWISE, ast.Div: OPERATOR},
    ast.Div: {ast.Mult: OPERATOR},
    ast.MatMult: {ast.Mult: OPERATOR},
    ast.FloorDiv: {ast.Div: OPERATOR},
    ast.BitXor: {ast.Pow: OPERATOR},
    ast.BitAnd: {ast.BitOr: COMPARISON},
    ast.BitOr: {ast.BitAnd: COMPARISON},
}
COMPARISONS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
}
CONFUSED = [
    ("sin", "cos"),
    ("sum", "mean"),
    ("sum", "max"),
    ("min", "max"),
    ("minimum", "maximum"),
    ("argmin", "argmax"),
    ("any", "all"),
    ("log", "log10"),
    ("eig", "eigh"),
    ("isinf", "isnan"),
    ("ones", "eye"),
    ("tile", "repeat"),
]
RENAMED = [*CONFUSED, *((b, a) for a, b in CONFUSED)]
NUMPY = "__numpy__"  # the name under which an edited function finds NumPy

Edit = tuple[str, ast.AST]


def numpy(name: str, *arguments: Any) -> ast.Call:
    function: ast.expr = ast.Name(NUMPY, ast.Load())
    for part in name.split("."):
        function = ast.Attribute(function, part, ast.Load())
    return ast.Call(function, [*arguments], [])


def but(node: Any, **fields: Any) -> Any:
    return type(node)(**{**vars(node), **fields})


def combined(left: ast.expr, op: type, right: ast.expr | float) -> ast.BinOp:
    return ast.BinOp(left, op(), right if isinstance(right, ast.expr) else ast.Constant(right))


def of_statement(node: ast.AST) -> Iterator[Edit]:
    match node:
        case ast.AugAssign(target=target, op=op, value=value):
            whole = ast.BinOp(but(target, ctx=ast.Load()), op, value)
            yield IN_PLACE, ast.Assign([target], whole)
            for other, slip in OPERATORS.get(type(op), {}).items():
                yield slip, but(node, op=other())
        case ast.Assign(targets=[ast.Name() | ast.Subscript() as target], value=value):
            yield OVERWRITES, ast.AugAssign(target, ast.Add(), value)


def of_operation(node: ast.BinOp) -> Iterator[Edit]:
    left, op, right = node.left, type(node.op), node.right
    for other, slip in OPERATORS.get(op, {}).items():
        yield slip, but(node, op=other())
    if op in (ast.Mult, ast.MatMult):
        yield OUTER, numpy("outer", left, right)
    if op is ast.Pow:
        yield ENTRYWISE, numpy("linalg.matrix_power", left, right)
    if op is ast.Div:
        yield ENTRYWISE, numpy("linalg.solve", right, left)
    if op in (ast.MatMult, ast.Div, ast.Sub):
        yield SIGN if op is ast.Sub else ORDER, but(node, left=right, right=left)
    if isinstance(left, ast.BinOp):
        yield BRACKETS, but(left, right=but(node, left=left.right))
    if isinstance(right, ast.BinOp):
        yield BRACKETS, but(right, left=but(node, right=right.left))
    yield POWER if op is ast.Pow else EXTRA, left
    yield EXTRA, right


def of_call(node: ast.Call) -> Iterator[Edit]:
    field = "attr" if isinstance(node.func, ast.Attribute) else "id"
    name, arguments = getattr(node.func, field, ""), node.args
    for old, new in RENAMED:
        if name == old:
            yield FUNCTION, but(node, func=but(node.func, **{field: new}))
    if name in ("array", "zeros", "empty", "zeros_like", "full") and not node.keywords:
        for kind in ("float", "complex"):
            yield INTEGERS, but(node, keywords=[ast.keyword("dtype", ast.Constant(kind))])
    if name in ("norm", "sum", "mean", "diff") and not node.keywords:
        for axis in (0, 1):
            yield AXIS, but(node, keywords=[ast.keyword("axis", ast.Constant(axis))])
    if name in ("abs", "norm") and len(arguments) == 1:
        squares = combined(arguments[0], ast.Pow, 2)
        yield MODULUS, numpy("sqrt", numpy("sum", squares) if name == "norm" else squares)
    if name in ("vdot", "vecdot"):
        yield MODULUS, numpy("dot", *arguments)
    if len(arguments) == 1:
        yield {"abs": STRAY_SIZE, "sqrt": POWER}.get(name, EXTRA), arguments[0]
    if len(arguments) == 2:
        yield ORDER, but(node, args=arguments[::-1])
        if name == "dot":
            yield OUTER, numpy("outer", *arguments)
    for i, argument in enumerate(arguments if name in ("range", "matrix_power") else []):
        for op in (ast.Add, ast.Sub):
            yield (
                COUNT,
                but(node, args=[*arguments[:i], combined(argument, op, 1), *arguments[i + 1 :]]),
            )


def of_expression(node: ast.AST, variables: Sequence[str]) -> Iterator[Edit]:
    match node:
        case ast.BinOp():
            yield from of_operation(node)
        case ast.Call():
            yield from of_call(node)
        case ast.UnaryOp(op=ast.USub() | ast.Not() | ast.Invert()):
            yield SIGN if isinstance(node.op, ast.USub) else COMPARISON, node.operand
        case ast.BoolOp():
            yield COMPARISON, but(node, op=ast.Or() if isinstance(node.op, ast.And) else ast.And())
        case ast.Compare():
            for i, op in enumerate(node.ops):
                for other in COMPARISONS.get(type(op), ()):
                    yield COMPARISON, but(node, ops=[*node.ops[:i], other(), *node.ops[i + 1 :]])
        case ast.Attribute(attr="T" | "real"):
            yield STRAY_TRANSPOSE if node.attr == "T" else EXTRA, node.value
        case ast.List(elts=[_, _] | [_, _, _]) | ast.Tuple(elts=[_, _] | [_, _, _]):
            yield ORDER, but(node, elts=node.elts[::-1])
        case ast.Constant(value=int() | float() as n) if not isinstance(n, bool):
            others = (
                (n + 1, n - 1, 2 * n, n // 2)
                if isinstance(n, int)
                else (n + 1, n - 1, 2 * n, n / 2, 10 * n, n / 10, 0)
            )
            for value in dict.fromkeys(others):
                yield NUMBER, ast.Constant(value)
        case ast.Name(id=name) | ast.Subscript(value=ast.Name(id=name)) if name in variables:
            for variable in variables:
                yield VARIABLE, ast.Name(variable, ast.Load())


def of_value(node: ast.expr, parent: ast.AST, variables: Sequence[str]) -> Iterator[Edit]:
    """The changes that wrap a whole value: a term, a factor, an entry, or a statement's result."""
    op = type(getattr(parent, "op", None))
    is_whole = isinstance(parent, ast.Assign | ast.AugAssign | ast.Return | ast.List | ast.Tuple)
    is_term = is_whole or op in (ast.Add, ast.Sub) or isinstance(parent, ast.Compare)
    is_indexed = isinstance(parent, ast.Subscript) and not isinstance(node, ast.Attribute)
    is_argument = isinstance(parent, ast.Call) and node is not parent.func
    if isinstance(node, ast.Constant | ast.List | ast.Tuple | ast.Lambda):
        return
    if isinstance(node, ast.Name) and (is_whole or is_argument):
        yield IN_PLACE, numpy("copy", node)
    if is_argument or (is_term and op not in (ast.Add, ast.Sub)):
        yield SIGN, ast.UnaryOp(ast.USub(), node)
    if (
        op is ast.MatMult
        or is_argument
        or isinstance(parent, ast.Assign | ast.Return)
        or is_indexed
    ):
        yield TRANSPOSE, numpy("transpose", node)
    if isinstance(node, ast.Call | ast.Subscript) and (is_whole or op is not type(None)):
        yield BROADCAST, numpy("squeeze", node)
    if isinstance(parent, ast.For) and node is parent.iter:
        backward = ast.Slice(step=ast.Constant(-1))
        yield (
            ORDER,
            ast.Subscript(
                ast.List([ast.Starred(node, ast.Load())], ast.Load()), backward, ast.Load()
            ),
        )
    if isinstance(parent, ast.Compare | ast.Assign) or is_argument:
        yield SIZE, numpy("abs", node)
    if is_term or op in (ast.Mult, ast.Div):
        yield POWER, combined(node, ast.Pow, 2)
        yield POWER, numpy("sqrt", node)
    if is_term:
        yield TWO, combined(node, ast.Mult, 2)
        yield TWO, combined(node, ast.Div, 2)
        for variable in variables:
            for other in (ast.Mult, ast.Div, ast.Add, ast.Sub)[: 4 if is_whole else 2]:
                yield LACKING, combined(node, other, ast.Name(variable, ast.Load()))


def edits_of(node: ast.AST, parent: ast.AST, variables: Sequence[str]) -> Iterator[Edit]:
    """Yield each slip that this node could hold, and the node without it."""
    if isinstance(node, ast.stmt):
        yield from of_statement(node)
    elif isinstance(node, ast.expr) and not isinstance(getattr(node, "ctx", None), ast.Store):
        yield from of_expression(node, variables)
        yield from of_value(node, parent, variables)
