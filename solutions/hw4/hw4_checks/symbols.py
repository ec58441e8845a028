"""The matrix symbols of homework 4."""

from sympy import Identity, MatrixSymbol, Symbol, symbols

m, n = symbols("m n", integer=True, positive=True)

A = MatrixSymbol("A", m, n)
b = MatrixSymbol("b", m, 1)
x = MatrixSymbol("x", n, 1)
lam = MatrixSymbol("lam", m, 1)
W = MatrixSymbol("W", m, m)
M = MatrixSymbol("M", n, n)
rho = Symbol("rho", positive=True)
I = Identity(n)  # the checks give it whatever size fits
