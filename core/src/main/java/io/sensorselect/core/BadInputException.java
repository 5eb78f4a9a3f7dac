package io.sensorselect.core;

/**
 * Input that a user can mend. The message is one line that names the place, the value and the
 * remedy, and is shown as it is: with exit code 2 on the command line, with status 400 over HTTP.
 */
public class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }

  /** The same complaint, with the place where it arose in front. */
  public BadInputException at(String place) {
    return new BadInputException(place + ": " + getMessage(), this);
  }
}
