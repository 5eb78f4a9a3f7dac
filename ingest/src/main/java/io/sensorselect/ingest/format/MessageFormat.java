package io.sensorselect.ingest.format;

import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** Files that hold what the live routes take: JSON readings, SenML or line protocol. */
public final class MessageFormat implements RecordingFormat {
  private final ReadOptions options;
  private final ReadingCollector collector;
  private final List<MessageFile> files = new ArrayList<>();

  public MessageFormat(ReadOptions options, ReadingCollector collector) {
    this.options = options;
    this.collector = collector;
  }

  @Override
  public boolean recognises(Source source) {
    return MessageFile.of(source, options).isPresent();
  }

  @Override
  public List<Source> open(Source source) {
    files.add(MessageFile.of(source, options).orElseThrow());
    return List.of();
  }

  @Override
  public void read(BiConsumer<Source, Layout> layouts) {
    files.forEach(file -> layouts.accept(file.source(), file.read(collector)));
  }
}
