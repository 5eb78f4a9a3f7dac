package io.sensorselect.app.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.UnauthorizedResponse;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where HTTP listens, and who may use it. With a token, all but the health routes and the page's
 * own files need it. Without one, a browser must not be made to use the service for another site.
 */
public final class Access {
  /** The environment variable that holds the bearer token. */
  public static final String TOKEN_VARIABLE = "SENSOR_SELECT_TOKEN";

  private static final Pattern CREDENTIALS = Pattern.compile("(?i)(?:Bearer|Token) +(.+)");

  private final String host;
  private final int port;
  private final byte @Nullable [] token;

  /**
   * Refuses an address beyond loopback that has neither a token nor the user's word that none is
   * wanted.
   */
  public Access(String host, int port, @Nullable String token, boolean openToAll) {
    this.host = host;
    this.port = port;
    this.token = token == null || token.isBlank() ? null : token.strip().getBytes(UTF_8);
    if (port < 0 || port > 65_535) {
      throw new BadInputException(
          "port is " + port + "; give a number up to 65535, or 0 for any free port");
    }
    if (!isLoopback(host) && this.token == null && !openToAll) {
      throw new BadInputException(
          "listening on "
              + host
              + " lets other machines in; set "
              + TOKEN_VARIABLE
              + " to a secret, or pass --no-auth");
    }
  }

  private static boolean isLoopback(String host) {
    try {
      return Stream.of(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
    } catch (UnknownHostException e) {
      throw new BadInputException(
          "host "
              + Names.quote(host)
              + " is not known; give an address of this machine, such as 127.0.0.1",
          e);
    }
  }

  public boolean hasToken() {
    return token != null;
  }

  String host() {
    return host;
  }

  int port() {
    return port;
  }

  /** Throws the response that refuses a request, if it is to be refused. */
  void check(Context request) {
    String path = request.path();
    if (token == null) {
      if (request.req().getMethod().equals("POST") && isFromAnotherSite(request)) {
        throw new ForbiddenResponse(
            "a page of another site may not post here; set "
                + TOKEN_VARIABLE
                + ", and send the token");
      }
    } else if (!isPublic(path) && !carriesToken(request)) {
      request.header("WWW-Authenticate", "Bearer");
      throw new UnauthorizedResponse(
          "send the header 'Authorization: Bearer TOKEN', with the service's token");
    }
  }

  /** Over plain HTTP beyond loopback, browsers send an origin but no Sec-Fetch-Site. */
  private static boolean isFromAnotherSite(Context request) {
    String site = request.header("Sec-Fetch-Site");
    String origin = request.header("Origin");
    return site != null
        ? !site.equals("same-origin")
        : origin != null && !origin.endsWith("://" + request.header("Host"));
  }

  private static boolean isPublic(String path) {
    return path.equals("/")
        || ((path.startsWith("/health/") || path.startsWith("/assets/")) && !path.contains(".."));
  }

  private boolean carriesToken(Context request) {
    Matcher credentials =
        CREDENTIALS.matcher(Objects.requireNonNullElse(request.header("Authorization"), ""));
    return credentials.matches()
        && MessageDigest.isEqual(token, credentials.group(1).getBytes(UTF_8));
  }
}
