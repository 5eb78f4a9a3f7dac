package io.sensorselect.estimator.kafka;

import io.sensorselect.estimator.codec.StateReader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The records of one partition that are in no network's stored state yet. Those that a network
 * cannot take just now are <i>held</i> in the store, in their order. Those that it has taken since
 * its last save are remembered, so that they can be held after all if it fails.
 */
final class HeldRecords {
  /** Records held for one partition, at some 300 bytes of heap each. */
  static final int MOST = 200_000;

  /** A key goes on with {@code NETWORK/NUMBER}. No network's name holds a slash. */
  private static final String PREFIX = "/held/";

  /** A value is this format, when it began to wait, the record's timestamp, and its bytes. */
  private static final byte FORMAT = 1;

  private final KeyValueStore<String, byte[]> store;

  /** For each network that has held records, their numbers, oldest first. */
  private final Map<String, NavigableSet<Long>> held = new HashMap<>();

  private final Map<String, List<Record<String, byte[]>>> unsaved = new HashMap<>();

  HeldRecords(KeyValueStore<String, byte[]> store) {
    this.store = store;
    try (KeyValueIterator<String, byte[]> entries =
        store.prefixScan(PREFIX, new StringSerializer())) {
      entries.forEachRemaining(
          entry -> {
            int slash = entry.key.lastIndexOf('/');
            numbers(entry.key.substring(PREFIX.length(), slash))
                .add(Long.valueOf(entry.key.substring(slash + 1)));
          });
    }
  }

  Set<String> networks() {
    return held.keySet();
  }

  int count(String network) {
    return held.containsKey(network) ? numbers(network).size() : 0;
  }

  boolean isFull() {
    return held.values().stream().mapToInt(Set::size).sum() >= MOST;
  }

  void add(String network, Record<String, byte[]> record, long now) {
    put(network, count(network) == 0 ? 0 : numbers(network).last() + 1, record, now);
  }

  /** Removes the oldest of a network that has records, unless it began to wait after a time. */
  Optional<Record<String, byte[]>> poll(String network, long since) {
    String key = key(network, numbers(network).first());
    ByteBuffer in = ByteBuffer.wrap(store.get(key));
    StateReader.requireFormat("a held reading", in.get(), FORMAT);
    if (in.getLong() > since) {
      return Optional.empty();
    }
    store.delete(key);
    numbers(network).pollFirst();
    held.remove(network, Set.of());
    long timestamp = in.getLong();
    byte[] value = Arrays.copyOfRange(in.array(), in.position(), in.limit());
    return Optional.of(new Record<>(network, value, timestamp));
  }

  List<Record<String, byte[]>> removeAll(String network) {
    List<Record<String, byte[]>> records = new ArrayList<>();
    while (count(network) > 0) {
      poll(network, Long.MAX_VALUE).ifPresent(records::add);
    }
    return records;
  }

  /** Notes a record that a network is about to take. */
  void taken(String network, Record<String, byte[]> record) {
    unsaved.computeIfAbsent(network, first -> new ArrayList<>()).add(record);
  }

  /** The network's stored state now includes all that it has taken. */
  void saved(String network) {
    unsaved.remove(network);
  }

  /** Holds what a network has taken since its last save, ahead of the rest and past any limit. */
  void takeBack(String network, long now) {
    List<Record<String, byte[]>> records = unsaved.getOrDefault(network, List.of());
    long number = count(network) == 0 ? 0 : numbers(network).first() - records.size();
    for (Record<String, byte[]> record : records) {
      put(network, number++, record, now);
    }
    unsaved.remove(network);
  }

  private void put(String network, long number, Record<String, byte[]> record, long now) {
    numbers(network).add(number);
    ByteBuffer out = ByteBuffer.allocate(1 + 2 * Long.BYTES + record.value().length);
    out.put(FORMAT).putLong(now).putLong(record.timestamp()).put(record.value());
    store.put(key(network, number), out.array());
  }

  private NavigableSet<Long> numbers(String network) {
    return held.computeIfAbsent(network, first -> new TreeSet<>());
  }

  private static String key(String network, long number) {
    return PREFIX + network + "/" + number;
  }
}
