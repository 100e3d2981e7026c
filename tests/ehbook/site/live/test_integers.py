"""numpy's integers give in the page what they give on this computer."""

import numpy as np

from .cells import shown

EXPRESSIONS = """
np.array([868, 2400, 5800]) * 10**6
np.asarray([[868], [2400]]) * 10**7
np.array(range(3)) * 10**10
np.arange(1, 4) * 10**9
np.arange(40) ** 8
2 ** np.arange(30, 34)
np.full(2, 5800) * 10**6
np.ones(2, dtype=int) * 10**10
np.ones(2, int) * 10**10
np.ones(2, "int") * 10**10
np.eye(2, dtype=np.int_) * 10**10
np.linspace(0, 5e9, 3, dtype=int)
np.linspace(0, 5e9, 3).astype(int)
np.float64(5e9).astype(int)
np.ceil(np.array([5.8e9])).astype(int)
np.fromiter(range(3), int) * 10**10
np.power(10, 10)
np.power([10, 100], 6)
np.left_shift(1, 40)
np.floor_divide(11600, 2) * 10**6
np.power.outer([2], [40])
np.multiply(10**5, 10**5)
np.square(10**5)
np.prod([10**5, 10**5])
np.prod(range(1, 20))
np.multiply.reduce([10**5, 10**5])
np.cumprod(np.arange(1, 20))
np.sum([2 * 10**9, 2 * 10**9])
np.dot([10**5], [10**5])
np.outer([10**5], [10**5])
np.polyval([1, 0, 0], 10**5)
np.linalg.matrix_power([[1, 1], [1, 0]], 60)
np.where([True, False], 5800, 0) * 10**6
np.concatenate([[5800], np.arange(2)]) * 10**6
np.repeat(5800, 2) * 10**6
np.array([True, False]) * 5800 * 10**6
np.array([True, True]).sum() * 5800 * 10**6
np.cumsum([True, True]) * 5800 * 10**6
np.count_nonzero([1, 1], axis=0) * 5800 * 10**6
np.argsort([3, 2, 1]) * 5800 * 10**6
np.array([1, 3]).argmax() * 5800 * 10**6
np.nonzero([0, 1])[0] * 5800 * 10**6
np.bincount([1, 1]) * 5800 * 10**6
np.histogram([1, 2], 2)[0] * 5800 * 10**6
np.unique([5, 5], return_counts=True)[1] * 5800 * 10**6
np.unique_counts([5, 5]).counts * 5800 * 10**6
np.random.randint(5800, 5801, 2) * 10**6
np.random.randint(5 * 10**9, 5 * 10**9 + 1)
np.random.default_rng(1).integers(0, 5800, 3) * 10**6
np.random.default_rng(1).permutation(4) * 10**10
np.random.default_rng(1).choice([868, 2400], 3) * 10**7
np.random.seed(1) or np.random.randint(0, 100, 4)
np.random.seed(1) or np.random.permutation(5)
np.random.seed(1) or np.random.choice([868, 2400], 3)
np.random.seed(1) or np.random.poisson(3, 3)
np.vectorize(lambda n: n * 10)([1, 2]) * 10**9
np.array([1, 2])
np.array([1, 2]).dtype
np.array([1, 2], dtype=np.int32)
np.array([1, 2], dtype=np.int32) + 1
np.array([1, 2]).astype("int32").reshape(2, 1)
np.array([1, 2], dtype=np.uint8) + 1
np.array([1, 2], dtype=np.float32) * 2
np.array([10**30])
np.array([2**63])
np.ones(2) * 10**30
np.arange(5.0)[np.array([1, 3])]
np.arange(5.0)[[1, 3]]
np.add.reduceat(np.arange(5), [0, 2])
np.repeat([1, 2], np.array([2, 1]))
np.take([1, 2], np.array([1]))
np.unravel_index(np.argmax(np.eye(2)), (2, 2))
np.ravel_multi_index((np.array([1]), np.array([1])), (2, 2))
np.searchsorted([1, 2], 2, sorter=np.argsort([1, 2]))
np.delete(np.arange(4), np.array([1]))
np.insert(np.arange(4), [1, 2], 7)
np.split(np.arange(4), np.array([1]))
np.pad([1], 1)
np.tile([1], (2, 1))
np.roll([1, 2, 3], 1)
np.tril_indices(2)
np.median([1, 2, 4])
np.percentile([1, 2, 4], [25, 50])
np.partition([3, 1, 2], np.array([1]))
np.ldexp(1.0, [1, 2])
np.isin([1, 2], [2])
np.meshgrid([1, 2], [3])
np.r_[1:3, 5800] * 10**6
np.mgrid[0:3] * 10**10
np.iinfo(np.int32).max
np.issubdtype(np.arange(2).dtype, int)
np.apply_along_axis(np.sum, 0, [[1, 2]])
np.round(np.array([1.26]), 1)
np.zeros(np.array([1, 2]))
np.einsum("i,i", [10**5], [10**5])
np.lexsort(([1, 0], [0, 0]))
np.ma.masked_less([1, 2], 2).sum()
""".strip().splitlines()


def test_the_page_agrees_with_a_64_bit_numpy(page, site_url):
    page.goto(f"{site_url}book/01-model.html")
    code = f"for e in {EXPRESSIONS!r}:\n    print(*repr(eval(e)).split())"
    in_the_page = shown(page, "work-1-1", code).splitlines()
    here = [" ".join(repr(eval(e, {"np": np})).split()) for e in EXPRESSIONS]
    assert list(zip(EXPRESSIONS, in_the_page, strict=False)) == list(
        zip(EXPRESSIONS, here, strict=True)
    )
