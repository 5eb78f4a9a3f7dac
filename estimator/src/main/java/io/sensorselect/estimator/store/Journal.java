package io.sensorselect.estimator.store;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.Published;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Arrival;
import java.util.ArrayList;
import java.util.List;

/**
 * What has happened to a network since its checkpoint. Entries wait in memory until they are saved.
 * It has the checkpoint's format.
 *
 * <p>It records what came in and what went out, and redoing it runs no model. So a release that
 * learns differently still knows which frames have had their estimate.
 */
final class Journal {
  static final String BLOB = "journal";

  /** A smaller page is written again with the next entries, so that a slow feed makes few keys. */
  private static final int SMALLEST_PAGE = 1 << 10;

  /** A page ends with the entry that takes it to this size, so that no Kafka record is large. */
  private static final int LARGEST_PAGE = 256 << 10;

  private static final byte READING = 0;
  private static final byte REFUSALS = 1;
  private static final byte SCREENED = 2;
  private static final byte PUBLISHED = 3;
  private static final byte PLAN = 4;
  private static final byte FRONTIER = 5;
  private static final byte BATTERY = 6;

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

  void add(NetworkEstimator.Progress progress) {
    progress.published().write(entry(PUBLISHED));
    entry(FRONTIER).putLong(progress.frontier());
  }

  void add(Plan plan) {
    entry(PLAN).putPlan(plan);
  }

  /** A charge that a device stated. */
  void add(Notice.Battery battery, Arrival arrival) {
    entry(BATTERY)
        .putText(battery.sensor())
        .putTime(requireNonNull(battery.time()))
        .putDouble(battery.charge())
        .putLong(arrival.millis());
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
  void redo(NetworkEstimator estimator) {
    for (byte[] stored : blobs.pages(BLOB)) {
      pages++;
      bytesBeforePage += stored.length;
      for (var in = new StateReader(stored); in.hasMore(); ) {
        redo(in, estimator);
      }
    }
  }

  private void redo(StateReader in, NetworkEstimator estimator) {
    byte kind = in.getByte();
    switch (kind) {
      case READING -> estimator.place(in.getReading(network), new Arrival(in.getLong()));
      case REFUSALS -> estimator.refused(in.getInt(), in.getWord());
      case SCREENED ->
          estimator.redo(
              new Rejection(
                  network,
                  Reason.valueOf(in.getWord()),
                  in.getWord(),
                  in.getOptional(in::getText),
                  in.getTime(),
                  null,
                  null));
      case PUBLISHED -> estimator.redo(Published.read(in));
      case FRONTIER -> estimator.redoFrontier(in.getLong());
      case BATTERY ->
          estimator.take(
              new Notice.Battery(network, in.getText(), in.getTime(), in.getDouble()),
              new Arrival(in.getLong()));
      case PLAN -> estimator.follow(in.getPlan());
      default ->
          throw new IllegalStateException(
              "the journal of " + network + " has an entry of kind " + kind);
    }
  }
}
