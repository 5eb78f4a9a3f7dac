package io.sensorselect.estimator.store;

import io.sensorselect.estimator.codec.Blobs;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * One network's part of the state store. A blob is cut into pages, so that no Kafka record is
 * large, under the keys {@code NETWORK/BLOB/NUMBER}.
 */
final class PagedBlobs implements Blobs {
  private static final int PAGE_BYTES = 256 << 10;

  private final KeyValueStore<String, byte[]> store;
  private final String prefix;
  private long bytesWritten;

  PagedBlobs(KeyValueStore<String, byte[]> store, String network) {
    this.store = store;
    this.prefix = network + "/";
  }

  /** All that {@link #put} has been given. */
  long bytesWritten() {
    return bytesWritten;
  }

  @Override
  public byte[] get(String name) {
    List<byte[]> pages = pages(name);
    if (pages.size() == 1) {
      return pages.get(0);
    }
    var joined = new ByteArrayOutputStream();
    pages.forEach(joined::writeBytes);
    return joined.toByteArray();
  }

  /** A blob of one page is stored as the very array, so that it takes memory only once. */
  @Override
  public void put(String name, byte[] bytes) {
    int number = 0;
    for (int from = 0; from < bytes.length; from += PAGE_BYTES) {
      store.put(
          key(name, number++),
          bytes.length <= PAGE_BYTES
              ? bytes
              : Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + PAGE_BYTES)));
    }
    deleteFrom(name, number);
    bytesWritten += bytes.length;
  }

  @Override
  public void delete(String name) {
    deleteFrom(name, 0);
  }

  void deleteAll() {
    List<String> keys = new ArrayList<>();
    try (var serializer = new StringSerializer();
        var entries = store.prefixScan(prefix, serializer)) {
      entries.forEachRemaining(entry -> keys.add(entry.key));
    }
    keys.forEach(store::delete);
  }

  List<byte[]> pages(String name) {
    return Stream.iterate(0, number -> number + 1)
        .map(number -> store.get(key(name, number)))
        .takeWhile(Objects::nonNull)
        .toList();
  }

  private String key(String name, int number) {
    return prefix + name + "/" + number;
  }

  void putPage(String name, int number, byte[] page) {
    store.put(key(name, number), page);
  }

  private void deleteFrom(String name, int first) {
    for (int number = first; store.get(key(name, number)) != null; number++) {
      store.delete(key(name, number));
    }
  }
}
