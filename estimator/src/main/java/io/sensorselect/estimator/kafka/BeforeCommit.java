package io.sensorselect.estimator.kafka;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.internals.CacheFlushListener;
import org.apache.kafka.streams.state.internals.CachedStateStore;

/**
 * Lets a processor write its state once for each transaction, and not for each record.
 *
 * <p>Kafka Streams has no callback before a commit, but it does ask every store to flush its cache
 * then. So this is a store that holds nothing, and runs the processors' writes when it is asked
 * that. {@link CachedStateStore} is not public API, and this is the only class that touches it.
 */
final class BeforeCommit implements StateStore, CachedStateStore<Void, Void> {
  private static final String NAME = "before-commit";

  private final List<Runnable> writes = new ArrayList<>();
  private boolean open;

  /** Adds a write to the commits of a processor's task, until that task is closed or aborted. */
  static void run(ProcessorContext<?, ?> context, Runnable write) {
    context.<BeforeCommit>getStateStore(NAME).writes.add(write);
  }

  @Override
  public void flushCache() {
    writes.forEach(Runnable::run);
  }

  @Override
  public void clearCache() {
    writes.clear();
  }

  @Override
  public boolean setFlushListener(CacheFlushListener<Void, Void> listener, boolean oldValues) {
    return false;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    context.register(root, (key, value) -> {});
    open = true;
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    clearCache();
    open = false;
  }

  @Override
  public boolean persistent() {
    return false;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  /** Makes one for each task. It has no changelog. */
  static final class Builder implements StoreBuilder<BeforeCommit> {
    @Override
    public BeforeCommit build() {
      return new BeforeCommit();
    }

    @Override
    public String name() {
      return NAME;
    }

    @Override
    public boolean loggingEnabled() {
      return false;
    }

    @Override
    public Map<String, String> logConfig() {
      return Map.of();
    }

    @Override
    public Builder withCachingEnabled() {
      return this;
    }

    @Override
    public Builder withCachingDisabled() {
      return this;
    }

    @Override
    public Builder withLoggingEnabled(Map<String, String> config) {
      return this;
    }

    @Override
    public Builder withLoggingDisabled() {
      return this;
    }
  }
}
