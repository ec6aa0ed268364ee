#!/usr/bin/env python3
"""The paper's 2D experiment in SciPy: an oracle for `preset = "paper"` and the speed baseline.

    carleman_picard.py DATA.csv INITIAL.csv [N]

DATA.csv has the columns t,x,y,u: every outflow node of the grid, at uniform times.
The first Picard system is factored by LAPACK's banded Cholesky, and that factor
preconditions the later ones. Needs Debian's python3-scipy.
"""
import json
import sys
from collections.abc import Callable, Sequence

import numpy as np
import scipy.linalg as la
import scipy.sparse as sp
from numpy.polynomial import legendre
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

END, LAMBDA, EPSILON, TOLERANCE, MAX_PICARD = 1.5, 4.0, 1e-6, 1e-4, 10


def mesh(n: int) -> Sequence[Array]:
    axis = np.linspace(-1, 1, n)
    return np.meshgrid(axis, axis, indexing="ij")


def coefficients(x: Array, y: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Hx, Hy, and the factors in c = c0 + 0.2 u^2, f = f0 u, alpha = a0 exp(-t)."""
    sx, cx, sy, cy = np.sin(np.pi * x), np.cos(np.pi * x), np.sin(np.pi * y), np.cos(np.pi * y)
    return (1 + 0.25 * sy * cx, 0.5 + 0.2 * cx * cy, 1 + 0.15 * sx * cy,
            0.02 * (1 + 0.25 * cx * sy), 0.02 * (1 + 0.2 * sx * cy))


def boundary(n: int) -> tuple[Mask, Mask]:
    """Inflow and outflow masks. The two corners that touch both count as inflow."""
    inflow, outflow = np.zeros((2, n, n), bool)
    inflow[0] = inflow[:, 0] = outflow[-1] = outflow[:, -1] = True
    return inflow, outflow & ~inflow


def trapezoid(t: Array) -> Array:
    w = np.full(len(t), t[1] - t[0])
    w[[0, -1]] /= 2
    return w


def simulate(initial: Array) -> tuple[Array, Array]:
    """The paper's forward scheme. Returns the times and one series per outflow node."""
    n = len(initial)
    h = 2 / (n - 1)
    hx, hy, c0, f0, a0 = coefficients(*mesh(n))
    inflow, outflow = boundary(n)
    steps = int(np.ceil(END * 1.35 * np.max(hx + hy) / h / 0.4))
    dt = END / steps
    u, memory = np.where(inflow, 0, initial), np.zeros((n, n))
    series = [u[outflow]]
    for _ in range(steps):
        transport = (hx * np.diff(u, axis=0, prepend=0) + hy * np.diff(u, axis=1, prepend=0)) / h
        advanced = np.where(inflow, 0, u - dt * ((c0 + 0.2 * u * u) * transport + f0 * u + memory))
        memory = np.exp(-dt) * memory + a0 * (1 - np.exp(-dt)) * u
        u = advanced
        series.append(u[outflow])
    return np.linspace(0, END, steps + 1), np.array(series).T


def add_noise(t: Array, series: Array, level: float, seed: int) -> Array:
    xi = np.random.default_rng(seed).standard_normal(series.shape)
    w = trapezoid(t)
    return series * (1 + level * xi * np.sqrt((series**2 @ w).sum() / ((series * xi)**2 @ w).sum()))


def basis(truncation: int, t: Array) -> tuple[Array, Array]:
    """Psi_n(t) and Psi_n'(t), one column per n."""
    s, scale = 2 * t / END - 1, np.sqrt((2 * np.arange(truncation + 1) + 1) / END)
    values = legendre.legvander(s, truncation)
    slopes = legendre.legval(s, legendre.legder(np.eye(truncation + 1))).T * 2 / END
    grow = np.exp(t)[:, None] * scale
    return grow * values, grow * (values + slopes)


def plateau(t: Array, series: Array) -> int:
    """The smallest N after which each of three drops in r_N is at most 1% of the whole drop."""
    w, residuals = trapezoid(t), []
    for truncation in range(1, 26):
        psi, _ = basis(truncation, t)
        rest = (series * w * np.exp(-2 * t)) @ psi @ psi.T - series
        residuals.append(np.sqrt((rest**2 @ w).sum()))
    drops, whole = -np.diff(residuals), residuals[0] - min(residuals)
    return next((i + 1 for i in range(22) if (drops[i:i + 3] <= 0.01 * whole).all()), 25)


def difference(n: int) -> sp.csr_matrix:
    """The backward difference, forward in its first row."""
    d = sp.diags([np.ones(n), -np.ones(n - 1)], [0, -1]).tolil()
    d[0, :2] = [-1, 1]
    return d.tocsr() * (n - 1) / 2


def sobolev(n: int) -> sp.spmatrix:
    """R^T R for the H^4 norm."""
    grams = [(difference(n)**k).T @ difference(n)**k for k in range(5)]
    return sum(sp.kron(grams[a], grams[b]) for a in range(5) for b in range(5 - a)) * (2 / (n - 1))**2


def factor(matrix: sp.spmatrix) -> Callable[[Array], Array]:
    lower = sp.tril(matrix).tocoo()
    band = np.zeros(((lower.row - lower.col).max() + 1, matrix.shape[0]), order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    band = la.cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)
    return lambda r: la.cho_solve_banded((band, True), r, check_finite=False)


def conjugate_gradients(matrix: sp.spmatrix, rhs: Array, start: Array, precondition: Callable[[Array], Array]) -> Array:
    v = start.copy()
    r = rhs - matrix @ v
    p = precondition(r)
    rz = r @ p
    for _ in range(200):
        q = matrix @ p
        step = rz / (p @ q)
        v += step * p
        if abs(step) * la.norm(p) < 3e-6 * la.norm(v):
            return v
        r -= step * q
        z = precondition(r)
        rz, previous = r @ z, rz
        p = z + rz / previous * p
    raise ArithmeticError("conjugate gradients did not converge")


def reconstruct(t: Array, series: Array, truncation: int) -> tuple[Array, list[float]]:
    """Algorithm 1. Returns the initial state and the relative Picard changes."""
    n, m = (len(series) + 3) // 2, truncation + 1
    h, nodes, modes = 2 / (n - 1), n * n, sp.identity(m)
    x, y = mesh(n)
    hx, hy, c0, f0, a0 = (a.reshape(-1, 1) for a in coefficients(x, y))
    inflow, outflow = (a.ravel() for a in boundary(n))

    psi, slope = basis(truncation, t)
    test = psi * (trapezoid(t) * np.exp(-2 * t))[:, None]
    kernel = np.tril(np.exp(t[None, :] - t[:, None])) * t[1]
    kernel[:, 0] /= 2
    kernel[np.diag_indices(len(t))] -= t[1] / 2
    time_part, memory_part = ((test[:, :, None] * b[:, None, :]).reshape(len(t), -1) for b in (slope, kernel @ psi))

    d, one = difference(n), sp.identity(n)
    transport = sp.kron(sp.diags(hx.ravel()) @ sp.kron(d, one) + sp.diags(hy.ravel()) @ sp.kron(one, d), modes)
    weight = np.exp(2 * LAMBDA * (x + 0.5 * y)).ravel()
    inside = sp.diags(np.repeat(weight * h * h * ~inflow, m))
    edge = LAMBDA**2 * weight * h * (inflow | outflow)
    fixed = sp.kron(EPSILON * sobolev(n) + sp.diags(edge), modes)
    observed = np.zeros((nodes, m))
    observed[outflow] = series @ test

    state, changes, precondition = np.zeros(nodes * m), [], None
    while len(changes) < MAX_PICARD and not (changes and changes[-1] < TOLERANCE):
        u = state.reshape(nodes, m) @ psi.T
        slowness = 1 / (c0 + 0.2 * u * u)
        blocks = (slowness @ time_part + a0 * (slowness @ memory_part)).reshape(nodes, m, m)
        frozen = (transport + sp.bsr_matrix((blocks, np.arange(nodes), np.arange(nodes + 1)))).tocsr()
        normal = (frozen.T @ inside @ frozen + fixed).tocsr()
        rhs = (edge[:, None] * observed).ravel() - frozen.T @ (inside @ ((f0 * u * slowness) @ test).ravel())
        precondition = precondition or factor(normal)
        state, previous = conjugate_gradients(normal, rhs, state, precondition), state
        changes.append(la.norm(state - previous) / max(la.norm(state), 1e-14))
    return (state.reshape(nodes, m) @ psi[0]).reshape(n, n), changes


def write_series(path: str, t: Array, series: Array) -> None:
    n = (len(series) + 3) // 2
    x, y = (a[boundary(n)[1]] for a in mesh(n))
    rows = np.c_[np.tile(t, len(x)), np.repeat(x, len(t)), np.repeat(y, len(t)), series.ravel()]
    np.savetxt(path, rows, fmt="%.8g", delimiter=",", header="t,x,y,u", comments="")


def read_series(path: str) -> tuple[Array, Array]:
    rows = np.loadtxt(path, delimiter=",", skiprows=1)
    count = len(np.unique(rows[:, 0]))
    return np.linspace(0, END, count), rows[np.lexsort(rows[:, [0, 2, 1]].T), 3].reshape(-1, count)


def write_field(path: str, field: Array) -> None:
    rows = np.c_[tuple(a.ravel() for a in (*mesh(len(field)), field))]
    np.savetxt(path, rows, fmt="%.8g", delimiter=",", header="x,y,u", comments="")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    times, data = read_series(sys.argv[1])
    chosen = int(sys.argv[3]) if len(sys.argv) > 3 else plateau(times, data)
    result, history = reconstruct(times, data, chosen)
    write_field(sys.argv[2], result)
    print(json.dumps({"truncation": chosen, "peak": result.max(), "changes": history}))
