package io.sensorselect.dashboards.history;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The newest messages of one kind and one network, as the bytes that came from Kafka. Adding one
 * costs no parsing, so a long topic is caught up with at the speed of the fetch; whoever reads pays
 * for what they read. The newest message is kept even if it alone is over the limit.
 */
public final class RecentMessages<T extends Message> {
  private static final Logger LOG = LoggerFactory.getLogger(RecentMessages.class);

  /** An array's header and its place in the deque. */
  private static final int OVERHEAD = 32;

  private final Deque<byte[]> messages = new ArrayDeque<>();
  private final Class<T> type;
  private final int mostMessages;
  private final BiPredicate<T, T> replaces;
  private long mostBytes;

  private long bytes;
  private long added;

  RecentMessages(Class<T> type, int mostMessages) {
    this(type, mostMessages, (newer, older) -> false);
  }

  /** {@code replaces} says whether a message withdraws one that came before it. */
  RecentMessages(Class<T> type, int mostMessages, BiPredicate<T, T> replaces) {
    this.replaces = replaces;
    this.type = type;
    this.mostMessages = mostMessages;
  }

  synchronized void add(byte[] json) {
    messages.addLast(json);
    bytes += json.length + OVERHEAD;
    added++;

    trim();
  }

  synchronized void limitTo(long newMostBytes) {
    mostBytes = newMostBytes;
    trim();
  }

  private void trim() {
    while (messages.size() > mostMessages || (bytes > mostBytes && messages.size() > 1)) {
      bytes -= messages.removeFirst().length + OVERHEAD;
    }
  }

  /** A number that rises with every message. */
  public synchronized long revision() {
    return added;
  }

  synchronized long bytes() {
    return bytes;
  }

  public Optional<T> latest() {
    return newest(1).stream().findFirst();
  }

  /** Up to so many of the newest messages, oldest first. */
  public List<T> newest(int count) {
    List<byte[]> all = copy();
    Deque<T> found = new ArrayDeque<>();
    for (int i = all.size() - 1; i >= 0 && found.size() < count; i--) {
      try {
        T message = Json.read(all.get(i), type);
        if (found.isEmpty() || !replaces.test(found.getFirst(), message)) {
          found.addFirst(message);
        }
      } catch (BadInputException e) {
        LOG.warn("Skipped a {} that cannot be read: {}", type.getSimpleName(), e.getMessage());
        remove(all.get(i));
      }
    }
    return List.copyOf(found);
  }

  private synchronized List<byte[]> copy() {
    return List.copyOf(messages);
  }

  private synchronized void remove(byte[] json) {
    if (messages.removeLastOccurrence(json)) {
      bytes -= json.length + OVERHEAD;
    }
  }
}
