package io.sensorselect.ingest.format.tables;

/** The first and the last time in a table, in microseconds, and how many rows it has. */
record Span(long first, long last, long rows) {
  /** The microseconds that both spans cover, or 0. */
  long overlap(Span other) {
    return rows == 0 || other.rows == 0
        ? 0
        : Math.max(0, Math.min(last, other.last) - Math.max(first, other.first));
  }

  long length() {
    return rows == 0 ? 0 : last - first;
  }
}
