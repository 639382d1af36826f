"""Maximise the decision function over x >= 0 by projected BFGS, for a whole batch in step."""

from math import inf

from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.models.joint import JointFamily, best_steps, naturals
from dustbench.solvers.joint.decision import FAR, Batch, copy, evaluate, threshold

_MAX_ITERATIONS = 16
#: A candidate gives up when a full step promises less than this share of what it lacks.
_HOPELESS = 0.1
# Rows of `batch.vectors`, then of `batch.scalars` from its end.
_POINT, _GRADIENT, _TRIAL_GRADIENT, _WORK = range(4)
_BEST, _STRIDE = -1, -2


@jit_apart
def climb(family: JointFamily, batch: Batch, n: int) -> None:
    """Leave the highest value found in `batch.value`. Each stops once it can be pruned."""
    best, strides = batch.scalars[_BEST], batch.scalars[_STRIDE]  # a stride of 0 has stopped
    batch.x[:, :n] = 0.0
    _measure(family, batch, n)
    for k in range(len(batch.x)):
        best_steps(family, batch.mean, batch.delta[k], batch.vectors[_WORK, k], batch.scalars, n)
    for i in range(n):
        _accept(batch, i)
        _start_inverse_hessian(batch, i)
    for _ in range(_MAX_ITERATIONS):
        climbing = 0
        for i in range(n):
            if strides[i]:
                gain = _propose(batch, i, strides[i])
                is_open = best[i] < threshold(batch) and gain > -_HOPELESS * best[i]
                strides[i] = strides[i] if is_open else 0.0
                climbing += is_open
        if not climbing:
            break
        _measure(family, batch, n)
        for i in range(n):
            if strides[i] and batch.value[i] > best[i]:
                _update_inverse_hessian(batch, i)
                _accept(batch, i)
            else:
                strides[i] /= 3
    copy(batch.value, best, n)


@jit_apart
def _measure(family: JointFamily, batch: Batch, n: int) -> None:
    """The value and the gradient at `batch.x`."""
    evaluate(family, batch, 0, len(batch.x), n)
    theta = batch.scalars
    naturals(family, batch.sigma, theta, n)
    for k in range(len(batch.x)):
        gradient, delta = batch.vectors[_TRIAL_GRADIENT, k], batch.delta[k]
        for i in range(n):
            gradient[i] = -delta[-1, i]
        for j in range(len(delta) - 1):
            for i in range(n):  # θ is infinite in a column whose mean is on the boundary
                gradient[i] -= theta[j, i] * delta[j, i] if delta[j, i] else 0.0


@jit
def _accept(batch: Batch, i: int) -> None:
    batch.scalars[_BEST, i], batch.scalars[_STRIDE, i] = batch.value[i], 1.0
    for k in range(len(batch.x)):
        batch.vectors[_POINT, k, i] = batch.x[k, i]
        batch.vectors[_GRADIENT, k, i] = batch.vectors[_TRIAL_GRADIENT, k, i]


@jit
def _start_inverse_hessian(batch: Batch, i: int) -> None:
    """A diagonal with which the first step is each constraint's own best."""
    size, smallest = len(batch.x), inf
    steps, gradient, inverse = batch.vectors[_WORK], batch.vectors[_GRADIENT], batch.matrix
    for k in range(size):
        for j in range(size):
            inverse[k, j, i] = 0.0
        inverse[k, k, i] = min(steps[k, i], FAR) / gradient[k, i]
        if inverse[k, k, i] > 0:
            smallest = min(smallest, inverse[k, k, i])
    for k in range(size):
        if not 0 < inverse[k, k, i] < inf:
            inverse[k, k, i] = smallest if smallest < inf else 0.0


@jit
def _propose(batch: Batch, i: int, stride: float) -> float:
    """Step along the coordinates that are free to move. Returns the gain to first order."""
    point, gradient, gain = batch.vectors[_POINT], batch.vectors[_GRADIENT], 0.0
    for k in range(len(batch.x)):
        direction = 0.0
        if _is_free(point, gradient, k, i):
            for j in range(len(batch.x)):
                if _is_free(point, gradient, j, i):
                    direction += batch.matrix[k, j, i] * gradient[j, i]
            gain += stride * direction * gradient[k, i]
        batch.x[k, i] = point[k, i] + stride * direction
    return gain


@jit
def _is_free(point: Array, gradient: Array, k: int, i: int) -> bool:
    return point[k, i] > 0 or gradient[k, i] > 0


@jit
def _update_inverse_hessian(batch: Batch, i: int) -> None:
    """It overwrites the old point with the move, and the old gradient with its fall."""
    move, fall = batch.vectors[_POINT], batch.vectors[_GRADIENT]
    image, inverse, size = batch.vectors[_WORK], batch.matrix, len(batch.x)
    curvature = norm = 0.0
    for k in range(size):
        move[k, i] = batch.x[k, i] - move[k, i]
        fall[k, i] = fall[k, i] - batch.vectors[_TRIAL_GRADIENT, k, i] if move[k, i] else 0.0
        curvature += move[k, i] * fall[k, i]
    if not 0 < curvature < inf:
        return
    for k in range(size):
        image[k, i] = 0.0
        for j in range(size):
            image[k, i] += inverse[k, j, i] * fall[j, i]
        norm += fall[k, i] * image[k, i]
    for k in range(size):
        for j in range(size):
            cross = move[k, i] * image[j, i] + image[k, i] * move[j, i]
            square = move[k, i] * move[j, i] * (1 + norm / curvature)
            inverse[k, j, i] += (square - cross) / curvature
