"""Time and memory of read_sample as files grow, beside pandas on the same files.

python benchmarks/reading_speed.py [--xlsx] [--rows N ...]
"""

import argparse
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas

import likelab as ll


def lifetimes(rows):
    rng = np.random.default_rng(1)
    times = np.round(1 + 900 * rng.weibull(1.5, rows), 2)
    return pandas.DataFrame({"time": times, "event": (rng.random(rows) < 0.7).astype(int)})


def clean(table, path):
    table.to_csv(path, index=False)
    return lambda: pandas.read_csv(path)


def continental(table, path):
    marks = str.maketrans(",.", ".,")
    text = table["time"].map(lambda time: f"{time:,.2f}".translate(marks))
    table.assign(time=text).to_csv(path, index=False, sep=";", encoding="utf-16")
    return lambda: pandas.read_csv(path, sep=";", decimal=",", thousands=".", encoding="utf-16")


def workbook(table, path):
    table.to_excel(path, index=False)
    return lambda: pandas.read_excel(path)


def cpu_seconds(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(write, path, rows):
    table = lifetimes(rows)
    peer = write(table, path)

    def ours():
        return ll.read_sample(path, quiet=True)

    seconds, sample = cpu_seconds(ours)
    assert np.array_equal(sample.lower, table["time"])
    assert np.array_equal(sample.censored, table["event"] == 0)
    ratio = seconds / cpu_seconds(peer)[0]
    print(f"{write.__name__:12} {rows:>9,} {seconds:7.2f} {peak_megabytes(ours):8.0f} {ratio:9.1f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--xlsx", action="store_true", help="workbooks too, which takes minutes")
    parser.add_argument("--rows", nargs="+", type=int, default=[100_000, 1_000_000])
    arguments = parser.parse_args()
    formats = [(clean, "csv"), (continental, "csv")]
    formats += [(workbook, "xlsx")] * arguments.xlsx
    ll.read_sample(ll.datasets.path("yarn"), quiet=True)  # imports are not part of the timing
    print("file              rows   CPU s  peak MB  x pandas")
    with tempfile.TemporaryDirectory() as folder:
        for write, suffix in formats:
            for rows in arguments.rows:
                measure(write, Path(folder) / f"sample.{suffix}", rows)


if __name__ == "__main__":
    main()
