package io.sensorselect.estimator.store;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Names;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.Published;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Arrival;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * What has happened to a network since its checkpoint. Entries wait in memory until they are saved.
 * The journal has the checkpoint's format.
 *
 * <p>It records what came in and what went out, and redoing it runs no model. So a release that
 * learns differently still knows which frames have had their estimate.
 */
final class Journal {
  private static final String BLOB = "journal";

  /** A smaller page is written again with the next entries, so that a slow feed makes few keys. */
  private static final int SMALLEST_PAGE = 1 << 10;

  /** A page ends with the entry that takes it to this size, so that no Kafka record is large. */
  private static final int LARGEST_PAGE = 256 << 10;

  private static final byte READING = 0;
  private static final byte REFUSALS = 1;
  private static final byte SCREENED = 2;
  private static final byte PUBLISHED = 3;

  private final PagedBlobs blobs;
  private final String network;

  /** The finished pages in the store. */
  private int pages;

  /** The finished pages that are not in the store yet. */
  private final List<byte[]> turned = new ArrayList<>();

  /** The page that takes new entries. */
  private StateWriter page = new StateWriter();

  private boolean pageIsSaved = true;
  private long bytesBeforePage;

  Journal(PagedBlobs blobs, String network) {
    this.blobs = blobs;
    this.network = network;
  }

  long bytes() {
    return bytesBeforePage + page.size();
  }

  void add(Reading reading, Arrival arrival) {
    entry(READING).putReading(reading).putLong(arrival.millis());
  }

  void addRefusals(int count, String detail) {
    entry(REFUSALS).putInt(count).putText(detail);
  }

  void add(Rejection screened) {
    StateWriter out = entry(SCREENED).putText(screened.reason().name()).putText(screened.detail());
    out.putOptional(screened.sensor(), out::putText).putTime(requireNonNull(screened.time()));
  }

  void add(Published published) {
    published.write(entry(PUBLISHED));
  }

  private StateWriter entry(byte kind) {
    if (page.size() >= LARGEST_PAGE) {
      turnPage();
    }
    pageIsSaved = false;
    return page.putByte(kind);
  }

  private void turnPage() {
    turned.add(page.bytes());
    bytesBeforePage += page.size();
    page = new StateWriter();
    pageIsSaved = true;
  }

  /** Puts the new entries into the store. */
  void save() {
    if (page.size() >= SMALLEST_PAGE) {
      turnPage();
    }
    turned.forEach(bytes -> blobs.putPage(BLOB, pages++, bytes));
    turned.clear();
    if (!pageIsSaved) {
      blobs.putPage(BLOB, pages, page.bytes());
      pageIsSaved = true;
    }
  }

  void clear() {
    blobs.delete(BLOB);
    turned.clear();
    pages = 0;
    bytesBeforePage = 0;
    page = new StateWriter();
    pageIsSaved = true;
  }

  /** Brings an estimator from the checkpoint to the present. New entries go on a new page. */
  void redo(NetworkEstimator estimator, int format) {
    for (byte[] stored : blobs.pages(BLOB)) {
      pages++;
      bytesBeforePage += stored.length;
      for (var in = new StateReader(stored, format); in.hasMore(); ) {
        if (format == 1) {
          redoV1(in, estimator);
        } else {
          redoV2(in, estimator);
        }
      }
    }
  }

  /** Format 1 has readings alone, without their arrival. */
  private void redoV1(StateReader in, NetworkEstimator estimator) {
    String sensor = in.getText();
    Instant time = in.getTime();
    double value = in.getDouble();
    // It allowed an id of no-break spaces alone, which no reading can have now.
    if (!Names.normalised(sensor).isBlank()) {
      estimator.place(new Reading(network, sensor, time, value), Arrival.UNKNOWN);
    }
  }

  private void redoV2(StateReader in, NetworkEstimator estimator) {
    byte kind = in.getByte();
    switch (kind) {
      case READING -> estimator.place(in.getReading(network), new Arrival(in.getLong()));
      case REFUSALS -> estimator.refused(in.getInt(), in.getWord());
      case SCREENED ->
          estimator
              .state()
              .redo(
                  new Rejection(
                      network,
                      Reason.valueOf(in.getWord()),
                      in.getWord(),
                      in.getOptional(in::getText),
                      in.getTime(),
                      null,
                      null));
      case PUBLISHED -> estimator.state().redo(Published.read(in));
      default ->
          throw new IllegalStateException(
              "the journal of " + network + " has an entry of kind " + kind);
    }
  }
}
