package io.sensorselect.estimator.store;

import io.sensorselect.estimator.codec.Blobs;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One network's part of the state store. A blob is cut into pages, so that no Kafka record is
 * large, under the keys {@code NETWORK/BLOB/NUMBER}. The store changes only at a {@link #flush}.
 */
final class PagedBlobs implements Blobs {
  private static final int PAGE_BYTES = 256 << 10;

  private final KeyValueStore<String, byte[]> store;
  private final String prefix;

  /** The pages that have changed. A deleted one is null. */
  private final Map<String, byte @Nullable []> unflushed = new LinkedHashMap<>();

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
      unflushed.put(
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
    unflushed.clear();
    try (var serializer = new StringSerializer();
        var entries = store.prefixScan(prefix, serializer)) {
      entries.forEachRemaining(entry -> unflushed.put(entry.key, null));
    }
  }

  void flush() {
    unflushed.forEach(store::put);
    unflushed.clear();
  }

  private byte @Nullable [] page(String key) {
    return unflushed.containsKey(key) ? unflushed.get(key) : store.get(key);
  }

  List<byte[]> pages(String name) {
    return Stream.iterate(0, number -> number + 1)
        .map(number -> page(key(name, number)))
        .takeWhile(Objects::nonNull)
        .toList();
  }

  private String key(String name, int number) {
    return prefix + name + "/" + number;
  }

  void putPage(String name, int number, byte[] page) {
    unflushed.put(key(name, number), page);
  }

  private void deleteFrom(String name, int first) {
    for (int number = first; page(key(name, number)) != null; number++) {
      unflushed.put(key(name, number), null);
    }
  }
}
