"""Both directions with the C++ library of DataSketches, in every form that it writes."""

from collections.abc import Iterable
from itertools import product
from typing import Any

import datasketches as ds

from server import ask, built, check, contents, fetch, finish, hll, theta


def filled(sketch: Any, values: Iterable[int | float | str]) -> Any:
    for value in values:
        sketch.update(value)
    return sketch


def hll_forms() -> None:
    for lg_k, n in [*product((4, 7, 8, 12), (0, 1, 7, 8, 24, 25, 384, 385, 20000)),
                    (16, 300000), (21, 100), (21, 196000), (21, 400000)]:
        values = range(1, n + 1)
        truth = filled(ds.hll_sketch(lg_k, ds.HLL_8), values)
        wanted = contents(truth.serialize_compact())
        for kind in (ds.HLL_4, ds.HLL_6, ds.HLL_8):
            theirs = filled(ds.hll_sketch(lg_k, kind), values)
            for image in (theirs.serialize_compact(), theirs.serialize_updatable()):
                back = fetch(f"hllpp_to_datasketches({hll(image)})")
                check(contents(back) == wanted and back[3] == lg_k, f"{kind}, {lg_k}, {n} returns")
                check("invalid datasketches" in ask(hll(image[:-1])), f"{kind}, {lg_k}, {n} cut")
        read = ds.hll_sketch.deserialize(back)
        ours = int(ask(f"hllpp_count({hll(back)})"))
        check(abs(read.get_estimate() - ours) <= max(1, ours * 0.6 / 2 ** (lg_k / 2)) and
              read.is_empty() == (n == 0), f"HLL {lg_k}, {n}: it counts an export as we do")
        check(contents(filled(read, values[:5000]).serialize_compact()) == wanted,
              f"HLL {lg_k}, {n}: it finds its values in an export")
        if lg_k <= 20:
            check(fetch(f"hllpp_to_datasketches({built('hllpp', lg_k, 1, n)})") == back,
                  f"HLL {lg_k}, {n}: built here")


def hll_unions() -> None:
    for (lg_a, a), (lg_b, b) in product([(12, 5), (12, 300), (12, 9000), (10, 9000)], repeat=2):
        union = ds.hll_union(min(lg_a, lg_b))
        theirs = filled(ds.hll_sketch(lg_a, ds.HLL_4), range(1, a + 1))
        ours = built("hllpp", lg_b, 3, b + 2)
        union.update(theirs)
        union.update(ds.hll_sketch.deserialize(fetch(f"hllpp_to_datasketches({ours})")))
        here = fetch(f"hllpp_to_datasketches({hll(theirs.serialize_compact())} || {ours})")
        check(contents(here) == contents(union.get_result(ds.HLL_8).serialize_compact()),
              f"HLL union of {lg_a}, {a} and {lg_b}, {b}")
    for n in (0, 3):
        image = filled(ds.hll_sketch(10, ds.HLL_4, True), range(n)).serialize_compact()
        check(ask(f"hllpp_count({hll(image)})") == str(n), f"HLL that started dense, with {n}")


def hashing() -> None:
    values: list[tuple[int | float | str, str]] = [
        (-1, "-1::smallint"), (-1, "-1"), (-2 ** 62, f"{-2 ** 62}"), (7, "7.00"),
        (1.5, "1.5::real"), (0.1, "0.1::float8"), (-0.0, "'-0'::float8"),
        (float("nan"), "'-NaN'::float8"), ("", "''::text"), ("é世😀", "'é世😀'::varchar"),
        ("a", "'a'::char(4)"), ("a", "'a'::bytea"),
        *(("x" * n, f"repeat('x', {n})") for n in range(1, 35))]
    for value, sql in values:
        check(fetch(f"theta_to_datasketches({built('theta', 12, 1, 1, sql)})") ==
              filled(ds.update_theta_sketch(), [value]).compact().serialize(), f"theta of {sql}")
        check(contents(fetch(f"hllpp_to_datasketches({built('hllpp', 12, 1, 1, sql)})")) ==
              contents(filled(ds.hll_sketch(12), [value]).serialize_compact()), f"HLL of {sql}")


def theta_forms() -> None:
    for lg_k, p, n in product((5, 12, 16), (1, 0.3, 1e-6), (0, 1, 2, 9, 4096, 7000, 200000)):
        name = f"theta {lg_k}, {p}, {n}"
        theirs = filled(ds.update_theta_sketch(lg_k, p), range(1, n + 1))
        plain, compressed = theirs.compact().serialize(), theirs.compact().serialize(True)
        for image in (plain, compressed, theirs.compact(False).serialize()):
            check(fetch(f"theta_to_datasketches({theta(image)})") == plain, f"{name} returns")
            check(abs(int(ask(f"theta_count({theta(image)})")) - theirs.get_estimate()) <= 0.5,
                  f"{name} has their estimate")
            check("invalid datasketches" in ask(theta(image[:-1])), f"{name} cut")
        ours = fetch(f"theta_to_datasketches({theta(plain)}, true)")
        check(ds.compact_theta_sketch.deserialize(ours).serialize(True) == compressed and
              (ours == compressed or len(ours) == 16), f"{name} compressed")
        if p == 1:
            theirs.trim()
            check(fetch(f"theta_to_datasketches({built('theta', lg_k, 1, n)})") ==
                  theirs.compact().serialize(), f"{name} built here")


def theta_operations() -> None:
    for (first, last), seed in product([(1, 10), (90, 3000), (2000, 50000), (70000, 99999)],
                                       (9001, 7)):
        a = filled(ds.update_theta_sketch(12, 1, seed), range(5, 6000)).compact()
        b = filled(ds.update_theta_sketch(12, 1, seed), range(first, last)).compact()
        for operator, theirs in (
                ("||", filled(ds.theta_union(12, 1, seed), [a, b]).get_result()),
                ("&", filled(ds.theta_intersection(seed), [a, b]).get_result()),
                ("-", ds.theta_a_not_b(seed).compute(a, b))):
            both = " ".join((theta(a.serialize())[:-1] + ", 12)", operator, theta(b.serialize())))
            check(fetch(f"theta_to_datasketches({both})") == theirs.serialize(),
                  f"theta {operator} {first} to {last}, seed {seed}")
        check(("different seeds" in ask(f"{theta(a.serialize())} || {built('theta', 12, 1, 9)}"))
              == (seed != 9001), f"seed {seed} with a sketch built here")


hll_forms()
hll_unions()
hashing()
theta_forms()
theta_operations()
finish()
