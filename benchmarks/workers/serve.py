"""Time one Python tool, inside its own environment: `python serve.py gemact`.

Each line of input is a request in JSON. Each reply is one line: the quantile, the time in
seconds, 1 if the tool warned, and its error message if it failed.
"""

import importlib
import io
import json
import logging
import math
import sys
import time
import warnings


def main() -> None:
    replies, said = sys.stdout, io.StringIO()
    sys.stdout = sys.stderr = said
    try:
        tool = importlib.import_module(f"with_{sys.argv[1]}")
    finally:
        sys.stderr = sys.__stderr__
    logging.basicConfig(stream=said)
    for line in sys.stdin:
        request = json.loads(line)
        stop = time.perf_counter() + request.pop("repeat_for")
        said.seek(0)
        said.truncate()
        value, times, failure = math.nan, [], ""
        cpu_at_start = time.process_time()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            warnings.simplefilter("ignore", DeprecationWarning)
            while not failure and (not times or time.perf_counter() < stop):
                began = time.perf_counter()
                try:
                    value = float(tool.quantile(**request))
                except Exception as error:
                    failure = " ".join(f"{type(error).__name__}: {error}".split())
                times.append(time.perf_counter() - began)
        # On a busy machine every repetition is interrupted, and CPU time is the better measure.
        seconds = min(*times, (time.process_time() - cpu_at_start) / len(times))
        warned = bool(caught) or "WARNING" in said.getvalue()
        print(value, seconds, int(warned), failure, file=replies, flush=True)


if __name__ == "__main__":
    main()
