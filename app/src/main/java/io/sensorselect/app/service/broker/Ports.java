package io.sensorselect.app.service.broker;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** Finds ports on the loopback address. */
public final class Ports {
  private Ports() {}

  /**
   * A port that is free, and that the system will not hand to anyone else who asks for any port in
   * the next minute. A connection that the server's side closes leaves its port in TIME_WAIT, which
   * has that effect and still lets a server bind it by number.
   */
  public static int any() {
    try (var server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        var client = new Socket(server.getInetAddress(), server.getLocalPort())) {
      server.accept().close();
      return client.getPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The usual port if it is free, and otherwise any. */
  public static int preferring(int usual) {
    return isFree(usual) ? usual : any();
  }

  static boolean isFree(int port) {

    try (var socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException e) {
      return false;
    }
  }
}
