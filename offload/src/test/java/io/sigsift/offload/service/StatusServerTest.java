package io.sigsift.offload.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.offload.Keys;
import io.sigsift.offload.serve.VerdictService;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class StatusServerTest {
  private InetSocketAddress address;

  private String get(String path) throws IOException {
    HttpURLConnection page =
        (HttpURLConnection)
            URI.create("http://127.0.0.1:" + address.getPort() + path).toURL().openConnection();
    try (InputStream in =
        page.getResponseCode() == 200 ? page.getInputStream() : page.getErrorStream()) {
      return page.getResponseCode() + " " + new String(in.readAllBytes(), UTF_8).strip();
    }
  }

  @Test
  void answersBesideStalledClientsAndIsReadyOnlyWhileItTakesWork() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      address = (InetSocketAddress) free.getLocalSocketAddress();
    }
    List<Socket> stalled = new ArrayList<>();
    try (VerdictService service = new VerdictService(Keys.trusting(0), 100);
        Closeable ignored = service.serveStatus(address)) {
      assertThat(List.of(get("/healthz"), get("/readyz")))
          .containsExactly("200 healthy", "503 not ready");
      service.listen(Address.parse("tcp://127.0.0.1:0", "tcp"));
      for (int i = 0; i < 300; i++) {
        stalled.add(new Socket(address.getAddress(), address.getPort()));
        stalled.get(i).getOutputStream().write("GET /metrics HT".getBytes(UTF_8));
      }

      assertThat(get("/readyz")).isEqualTo("200 ready");
      assertThat(get("/metrics")).contains("sigsift_verdicts_total", "sigsift_drops_total");
      assertThat(get("/metrics?name%5B%5D=sigsift_drops_total"))
          .contains("sigsift_drops_total")
          .doesNotContain("sigsift_verdicts_total");
      assertThat(get("/other")).startsWith("404");

      service.stop();
      service.await();
      assertThat(get("/readyz")).isEqualTo("503 not ready");
    } finally {
      for (Socket socket : stalled) {
        socket.close();
      }
    }
  }
}
