"""Where the gradient of the decision function vanishes, with as many constraints as statistics.

This is the paper's closed form: ΔS̄ᵀ θ = -ΔQ̄, then ΔS̄ x = ∇A(θ) - S̄_st.
"""

from dustbench.kernels.compilation import Array, jit_apart
from dustbench.models.joint import JointFamily, means
from dustbench.solvers.joint.decision import Batch, copy


@jit_apart
def critical_point(family: JointFamily, batch: Batch, n: int) -> None:
    """Write it to `batch.x`."""
    matrix, theta, size = batch.matrix, batch.sigma, len(batch.x)
    for k in range(size):
        for j in range(size):
            copy(matrix[k, j], batch.delta[k, j], n)
        for i in range(n):
            matrix[k, size, i] = -batch.delta[k, size, i]
    eliminate(matrix, theta, n)
    means(family, theta, n)
    for j in range(size):
        for k in range(size):
            copy(matrix[j, k], batch.delta[k, j], n)
        for i in range(n):
            matrix[j, size, i] = theta[j, i] - batch.mean[j, i]
    eliminate(matrix, batch.x, n)


@jit_apart
def eliminate(augmented: Array, out: Array, n: int) -> None:
    """Gauss-Jordan elimination. It doesn't pivot: a poor x can only fail to prune."""
    size = len(augmented)
    for pivot in range(size):
        for column in range(pivot + 1, size + 1):
            scaled, divisors = augmented[pivot, column], augmented[pivot, pivot]
            for i in range(n):
                scaled[i] /= divisors[i]
            for row in range(size):
                if row != pivot:
                    target, factors = augmented[row, column], augmented[row, pivot]
                    for i in range(n):
                        target[i] -= factors[i] * scaled[i]
    for row in range(size):
        copy(out[row], augmented[row, size], n)
