package io.sensorselect.ingest.live.http;

import io.javalin.http.BadRequestResponse;
import io.javalin.http.ContentTooLargeResponse;
import io.javalin.http.Context;
import io.javalin.http.UnsupportedMediaTypeResponse;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.zip.GZIPInputStream;

/** Reads a request's body, unzipped and within the limit. */
final class RequestBody {
  private RequestBody() {}

  static byte[] of(Context request) {
    String encoding = Objects.requireNonNullElse(request.header("Content-Encoding"), "identity");
    boolean zipped = encoding.equalsIgnoreCase("gzip") || encoding.equalsIgnoreCase("x-gzip");
    if (!zipped && !encoding.equalsIgnoreCase("identity")) {
      throw new UnsupportedMediaTypeResponse(
          "Content-Encoding cannot be " + Names.quote(encoding) + "; use gzip or none");
    }
    requireWithinLimit(request.req().getContentLengthLong());
    try {
      byte[] body = limited(request.bodyInputStream());
      if (!zipped) {
        return body;
      }
      try (InputStream unzipped = new GZIPInputStream(new ByteArrayInputStream(body))) {
        return limited(unzipped);
      }
    } catch (IOException e) {
      throw new BadRequestResponse(
          "the body cannot be read ("
              + Objects.requireNonNullElse(e.getMessage(), "it is cut short")
              + "); check its length and Content-Encoding");
    }
  }

  private static byte[] limited(InputStream stream) throws IOException {
    byte[] bytes = stream.readNBytes(Limits.BODY_BYTES + 1);
    requireWithinLimit(bytes.length);
    return bytes;
  }

  private static void requireWithinLimit(long bytes) {
    if (bytes > Limits.BODY_BYTES) {
      throw new ContentTooLargeResponse(
          "the body is past the limit of " + Limits.BODY_BYTES + " bytes; send smaller batches");
    }
  }
}
