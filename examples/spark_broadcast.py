"""Reduces a text on Spark with a broadcast tagger. The workers need only `pip install`.

python spark_broadcast.py out/tagger.model corpus.ar reduced
"""

import sys

from spark_reduce import connect

import morphcut


def main() -> None:
    model, text, out = sys.argv[1:]
    with connect(on_cluster=False) as spark:
        tagger = spark.broadcast(morphcut.Tagger.load(model))
        lines = spark.textFile(text, minPartitions=2)
        lines.mapPartitions(lambda part: tagger.value.reduce_batch(part)).saveAsTextFile(out)


if __name__ == "__main__":
    main()
