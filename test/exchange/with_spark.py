"""Both directions with Spark's SQL functions, and the forms that only the Java library writes."""

import os
from itertools import product
from typing import Any

os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"

from pyspark.sql import SparkSession  # noqa: E402

from server import ask, built, check, contents, fetch, finish, hll, theta  # noqa: E402

spark = (SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
         .config("spark.sql.warehouse.dir", os.environ["PDS_WORK"] + "/warehouse").getOrCreate())
java = spark.sparkContext._jvm.org.apache.datasketches


def there(expressions: list[str], n: int = 1) -> list[Any]:
    return list(spark.sql(f"SELECT {', '.join(expressions)} FROM range(1, {n + 1}, 1, 2)").first())


def binary(image: bytes) -> str:
    return f"X'{image.hex()}'"


def functions() -> None:
    for n in (0, 1, 7, 100, 385, 30000):
        theirs = there(["hll_sketch_agg(id)", "theta_sketch_agg(id)"], n)
        their_hll, their_theta = map(bytes, theirs)
        our_hll = fetch(f"hllpp_to_datasketches({built('hllpp', 12, 1, n)})")
        check(contents(our_hll) == contents(their_hll), f"the registers of {n} values")
        check(fetch(f"hllpp_to_datasketches({hll(their_hll)})") == our_hll, f"import of {n}")
        plain, compressed = (fetch(f"theta_to_datasketches({built('theta', 12, 1, n)}, {flag})")
                             for flag in (False, True))
        check(compressed == their_theta or n == 0, f"the theta sketch of {n} values")
        union, *counts = there([
            f"hll_union({binary(our_hll)}, {binary(their_hll)})",
            *(f"hll_sketch_estimate({binary(image)})" for image in (our_hll, their_hll)),
            *(f"theta_sketch_estimate(theta_intersection({binary(image)}, {binary(their_theta)}))"
              for image in (plain, compressed))])
        check(contents(bytes(union)) == contents(their_hll), f"Spark merges an export of {n}")
        check(abs(counts[0] - counts[1]) <= n / 50, f"Spark counts an export of {n}")
        check(counts[2] == counts[3] == int(ask(f"theta_count({theta(their_theta)})")),
              f"Spark intersects an export of {n}")
        merged = spark.sql(f"SELECT hll_union_agg(s) FROM VALUES ({binary(our_hll)}), "
                           f"({binary(their_hll)}) v(s)").first()[0]
        check(fetch(f"hllpp_to_datasketches({hll(bytes(merged))})") == our_hll, f"union of {n}")


def types() -> None:
    pairs = [("-5", "-5"), ("'é😀'", "'é😀'::text"), ("X'00ff'", "'\\x00ff'::bytea"),
             ("0.1F", "0.1::real"), ("0.1D", "0.1::float8"), ("array(1, -2, 3)", "ARRAY[1, -2, 3]"),
             ("array(1L, -2L)", "ARRAY[1, -2]::bigint[]")]
    for (_, sql), image in zip(pairs, there([f"theta_sketch_agg({value})" for value, _ in pairs])):
        check(fetch(f"theta_to_datasketches({built('theta', 12, 1, 1, sql)}, true)") == image, sql)


def java_forms() -> None:
    for lg_k, n in product((4, 10), (0, 5, 50, 30000)):
        image = bytes(there([f"hll_sketch_agg(id, {lg_k})"], n)[0])
        source = java.hll.HllSketch.heapify(image)
        wanted = fetch(f"hllpp_to_datasketches({built('hllpp', lg_k, 1, n)})")
        for kind in java.hll.TgtHllType.values():
            sketch = source.copyAs(kind)
            for image in (sketch.toCompactByteArray(), sketch.toUpdatableByteArray()):
                check(ask(f"hllpp_to_datasketches({hll(image)})") == "\\x" + wanted.hex(),
                      f"Java's {kind}, {lg_k}, {n}")
    families = java.common.Family
    for family, p, n in product((families.QUICKSELECT, families.ALPHA), (1.0, 0.5), (0, 1, 1500)):
        sketch = (java.theta.UpdateSketch.builder().setFamily(family).setLogNominalEntries(9)
                  .setP(p).build())
        for value in range(n):
            sketch.update(str(value))
        union = java.theta.SetOperation.builder().setLogNominalEntries(7).buildUnion()
        union.union(sketch)
        for image, result in ((sketch.toByteArray(), sketch.compact()),
                              (sketch.compact(False, None).toByteArray(), sketch.compact()),
                              (union.toByteArray(), union.getResult())):
            check(ask(f"theta_count({theta(image)})") == str(round(result.getEstimate())),
                  f"Java's {family}, {p}, {n}, as family {image[2]}")


functions()
types()
java_forms()
spark.stop()
finish()
