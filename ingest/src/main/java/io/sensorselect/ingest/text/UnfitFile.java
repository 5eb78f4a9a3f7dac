package io.sensorselect.ingest.text;

import io.sensorselect.core.BadInputException;

/**
 * A file holds nothing of what was asked for. Alone, that is an error. Among other files it is only
 * reported, because a folder of data tends to hold a read-me or a list of stations as well.
 */
public final class UnfitFile extends BadInputException {
  private static final long serialVersionUID = 1L;

  /** Why a file is unfit. The later a cause stands here, the nearer the file came to being read. */
  public enum Cause {
    /** It holds no table at all, like a read-me or a picture. */
    NO_DATA,
    /** It holds data in a format that must be converted first. */
    OTHER_FORMAT,
    /** It is a table in which no times were found. */
    NO_TIMES,
    /** It is a table for which a flag must name a column, or name another. */
    COLUMN_NEEDED
  }

  private final Cause why;

  public UnfitFile(String place, Cause why, String message) {
    super(place + ": " + message);
    this.why = why;
  }

  public Cause why() {
    return why;
  }
}
